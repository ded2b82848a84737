__all__ = ["HEADS"]
HEADS = 6
LAYERS = 9

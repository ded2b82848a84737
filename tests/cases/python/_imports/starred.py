# __all__ = ["DEPTH"]
WIDTH = 4
DEPTH = 2
_HIDDEN = 9

"""Loading pretrained models, for the stubs that lie over transformers and timm."""

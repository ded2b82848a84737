"""The module in which torchvision defines this data set."""

from . import folder as _defined

ImageNet = _defined.ImageNet

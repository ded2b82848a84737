"""The module in which torchvision defines this data set."""

from . import _files as _defined

Food101 = _defined.Food101

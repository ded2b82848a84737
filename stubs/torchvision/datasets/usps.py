"""The module in which torchvision defines this data set."""

from . import _arrays as _defined

USPS = _defined.USPS

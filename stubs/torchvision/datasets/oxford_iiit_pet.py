"""The module in which torchvision defines this data set."""

from . import _files as _defined

OxfordIIITPet = _defined.OxfordIIITPet

"""The module in which torchvision defines these data sets."""

from . import _files as _defined

VOCDetection = _defined.VOCDetection
VOCSegmentation = _defined.VOCSegmentation

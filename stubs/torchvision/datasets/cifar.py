"""The module in which torchvision defines these data sets."""

from . import _arrays as _defined

CIFAR10 = _defined.CIFAR10
CIFAR100 = _defined.CIFAR100

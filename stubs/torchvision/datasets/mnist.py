"""The module in which torchvision defines these data sets."""

from . import _arrays as _defined

EMNIST = _defined.EMNIST
FashionMNIST = _defined.FashionMNIST
KMNIST = _defined.KMNIST
MNIST = _defined.MNIST
QMNIST = _defined.QMNIST

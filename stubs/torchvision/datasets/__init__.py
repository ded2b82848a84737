"""The standard image data sets."""

from ._arrays import CIFAR10, CIFAR100, EMNIST, KMNIST, MNIST, QMNIST, STL10, SVHN, USPS, FashionMNIST
from ._files import (
    DTD,
    GTSRB,
    LSUN,
    CelebA,
    EuroSAT,
    FakeData,
    Flowers102,
    Food101,
    Omniglot,
    OxfordIIITPet,
    StanfordCars,
    VOCDetection,
    VOCSegmentation,
)
from .folder import DatasetFolder, ImageFolder, ImageNet
from .vision import VisionDataset

"""The examples' digits."""

from torchvision.datasets import MNIST as MNIST

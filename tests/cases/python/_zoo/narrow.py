from torch import nn

from .registry import register

WIDTH = 3


class Settings:
    depth = 5


@register
def narrow_net(width):
    return nn.Linear(4, width)


@register
def contested(width):
    return nn.Linear(4, width)

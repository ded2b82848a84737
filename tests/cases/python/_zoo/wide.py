from torch import nn

from .registry import register

WIDTH = 50


@register
def wide_net(width):
    return nn.Linear(4, width)


@register
def contested(width):
    return nn.Linear(4, width)

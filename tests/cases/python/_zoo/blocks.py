from torch import nn

from .registry import register_as


class Doubling(nn.Linear):
    def __init__(self, width):
        super().__init__(4, 2 * width)


register_as("doubling", Doubling)

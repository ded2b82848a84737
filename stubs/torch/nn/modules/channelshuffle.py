"""The layer that interleaves groups of channels."""

from torch import Tensor

from .. import functional as F
from .module import Module


class ChannelShuffle(Module):
    def __init__(self, groups: int) -> None:
        self.groups = groups

    def forward(self, input: Tensor) -> Tensor:
        return F.channel_shuffle(input, self.groups)

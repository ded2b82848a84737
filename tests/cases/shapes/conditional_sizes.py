"""A -1 that is there on some paths only."""

import torch
from torch import nn


class Scale(nn.Module):
    def __init__(self, channels_last: bool):
        super().__init__()
        self.weight = nn.Parameter(torch.ones(6))
        self.layout = (1, -1) if channels_last else (-1, 1)

    def forward(self):
        weight = self.weight.view(self.layout)  # shape: [1 if channels_last else 6, 6 if channels_last else 1]
        return weight


def heads(x: torch.Tensor, memory: torch.Tensor | None = None):
    source = x if memory is None else memory
    return source.view((*source.shape[:-1], -1, 8))


def flat(x):
    y = nn.functional.conv2d(x, torch.ones(4, 3, 1, 1)).flatten(1)
    rank = torch.zeros(y.dim())  # shape: [2]
    return rank

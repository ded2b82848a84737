"""Loops over a number of layers that is not known. One pass stands for all only if it leaves the state as it was."""

import torch
from torch import nn


class Steady(nn.Module):
    def __init__(self, depth):
        super().__init__()
        self.layers = nn.ModuleList([nn.Linear(8, 8) for _ in range(depth)])

    def forward(self):
        x = torch.zeros(3, 8)
        for layer in self.layers:
            x = x + layer(x)
        y = x  # shape: [3, 8]
        return y @ torch.zeros(7, 2)  # error: shape-mismatch


class Growing(nn.Module):
    def __init__(self, depth: int):
        super().__init__()
        self.layers = nn.ModuleList([nn.ReLU() for _ in range(depth + 1)])

    def by_rebinding(self):
        x = torch.zeros(3, 8)
        for layer in self.layers:
            x = torch.cat([x, layer(torch.zeros(1, 8))])
        y = x  # shape: [?, 8]
        return y


class Widths(nn.Module):
    def __init__(self, depth: int):
        super().__init__()
        self.widths = [at + 1 for at in range(depth + 1)]

    def last(self):
        for width in self.widths:
            x = torch.zeros(width)
        y = x  # shape: [width]
        return y @ torch.zeros(3)


class Lazy(nn.Module):
    def __init__(self, depth):
        super().__init__()
        self.layers = nn.ModuleList([nn.ReLU() for _ in range(depth)])

    def forward(self):
        class Memory:
            pass

        memory, x = Memory(), torch.zeros(2)
        for layer in self.layers:
            if hasattr(memory, "seen"):
                x = layer(torch.zeros(5))
            memory.seen = True
        return x @ torch.zeros(5)

"""A model that a caller may have converted."""

from torch import nn


class Precise(nn.Module):
    def __init__(self):
        super().__init__()
        self.layer = nn.Linear(3, 2)

    def forward(self, x):
        y = self.layer(x.contiguous().double())  # dtype: float64
        return y

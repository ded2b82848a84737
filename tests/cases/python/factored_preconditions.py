"""A product that has been multiplied out is shown as a product."""

from torch import nn


class Net(nn.Module):
    def __init__(self):
        super().__init__()
        self.conv = nn.Conv2d(3, 16, 5)
        self.fc = nn.Linear(400, 10)

    def forward(self, x):  # requires: (w - 4) * (h - 4) == (25 if x.ndim >= 4 else 400)
        return self.fc(self.conv(x).flatten(1))

    def batched(self, x):  # requires: (h - 4) * (w - 4) == 25
        b, c, h, w = x.shape
        return self.fc(self.conv(x).flatten(1))

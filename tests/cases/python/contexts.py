"""`with` and `try`."""

import torch


class Wide:
    width = 1

    def __enter__(self):
        Wide.width = 8

    def __exit__(self, *exception):
        Wide.width = 2


def inside():
    with Wide():
        return torch.zeros(Wide.width)


a = inside()  # shape: [8]
b = torch.zeros(Wide.width)  # shape: [2]

try:
    c = torch.zeros(2, 3) @ torch.zeros(4, 5)
except RuntimeError:
    c = torch.zeros(1)
d = c  # shape: [1]

"""`with`, on classes and on generators."""

import contextlib

import torch
from torch import nn


class Noting:
    def __init__(self, log, mark):
        self.log, self.mark = log, mark

    def __enter__(self):
        self.log.append(self.mark)
        return self.mark * 10

    def __exit__(self, kind, error, trace):
        self.log.append(self.mark + (1 if kind is None else 2))


# Managers are left in the opposite order.
log = []
with Noting(log, 1) as first, Noting(log, 4) as second:
    x = torch.zeros(first, second)  # shape: [10, 40]
x = torch.zeros(log)  # shape: [1, 4, 5, 2]


# `__exit__` runs on `return`.
def leaves(log):
    with Noting(log, 1):
        return len(log)


log = []
x = torch.zeros(leaves(log))  # shape: [1]
x = torch.zeros(log)  # shape: [1, 2]

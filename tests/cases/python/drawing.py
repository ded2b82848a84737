"""Items that are drawn one at a time, in a loop whose length is not known."""

# flags: --follow

import itertools

import numpy as np
import torch
from torch.utils.data import DataLoader, TensorDataset

steps = int(input())
loader = DataLoader(TensorDataset(torch.ones(640, 8), torch.ones(640)), batch_size=32)

batches = iter(loader)
for _ in range(steps):
    x, y = next(batches)  # shape: [32, 8], [32]


class Endless:
    def __init__(self):
        self.batches = iter(loader)

    def draw(self):
        try:
            return next(self.batches)
        except StopIteration:
            self.batches = iter(loader)
            return next(self.batches)


endless = Endless()
while input():
    x, y = endless.draw()  # shape: [32, 8], [32]


def stream(images):
    while True:
        order = np.random.permutation(len(images))
        for start in range(0, len(images), 50):
            yield images[order[start : start + 50]]


images = stream(np.zeros((5000, 784)))
for _ in range(steps):
    batch = next(images)  # shape: [50, 784] | [?, 784]

cycled = itertools.cycle(loader)
for _ in range(steps):
    x, y = next(cycled)  # shape: [32, 8], [32]


def forever(source):
    while True:
        yield from source


repeated = forever(loader)
for _ in range(steps):
    x, y = next(repeated)  # shape: [32, 8], [32]

# Items that differ keep what they have in common.
growing = iter([torch.ones(rows, 3) for rows in range(1, 9)])
for _ in range(steps):
    x = next(growing)  # shape: [1, 3] | [?, 3]

by_class = {label: torch.ones(label + 1, 3) for label in range(12)}
x = by_class[steps]  # shape: [?, 3]

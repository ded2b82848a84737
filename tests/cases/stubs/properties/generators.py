"""A generator runs in the mode of its decorator."""

import torch
from torch import nn

model = nn.Linear(8, 2)


@torch.no_grad()
def samples():
    yield model(torch.ones(8))


for sample in samples():
    sample.numpy()
    model(torch.ones(8)).sum().backward()

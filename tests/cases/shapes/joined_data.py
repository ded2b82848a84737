"""Data that is read on one path and made up on another."""

import sys

import numpy as np
import torch

table = np.loadtxt(sys.argv[1], ndmin=2) if len(sys.argv) > 1 else np.zeros((500, 21))  # check: x.shape[-1] == 20
x = torch.from_numpy(table[:, :-1]).float()
y = torch.nn.Linear(20, 3)(x)

"""A check on an array whose rank has no known lower bound."""

# flags: --any-checks
import sys

import numpy as np
import torch
from torch.utils.data import TensorDataset


def columns(first, second):
    table = np.loadtxt(sys.argv[1]) if len(sys.argv) > 1 else np.column_stack([first, second[:, :3].argmax(axis=1)])
    labels = torch.from_numpy(table[:, -1]).long()  # dtype: int64
    return TensorDataset(first, labels)

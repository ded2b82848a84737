"""NumPy's default precision is not PyTorch's. A comment that says double or float64 changes nothing."""

import numpy as np
import torch
from torch import nn


def an_array_into_a_layer():
    x = torch.from_numpy(np.zeros((4, 3)))
    y = nn.Linear(3, 2)(x.float())  # dtype: float32
    nn.Linear(3, 2)(x)  # error: invalid-argument "float32 weights"


def an_array_into_a_recurrent_layer():
    nn.GRU(3, 2)(torch.tensor(np.zeros((5, 4, 3))))  # error: invalid-argument "float32 weights"


def an_array_in_a_product():
    x = torch.from_numpy(np.zeros((4, 3)))
    promoted = x + torch.zeros(3)  # shape: [4, 3]
    x @ torch.zeros(3, 2)  # error: invalid-argument "one dtype"

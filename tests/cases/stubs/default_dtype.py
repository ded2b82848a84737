"""A file that changes the default dtype, perhaps before any of its functions runs."""

import numpy as np
import torch
from torch import nn

torch.set_default_dtype(torch.from_numpy(np.zeros(1)).dtype)


def weights_follow_the_default():
    y = nn.Linear(3, 2)(torch.from_numpy(np.zeros((4, 3))))  # shape: [4, 2]
    made = torch.zeros(3)  # dtype: unknown
    listed = torch.tensor([0.5])  # dtype: unknown
    counted = torch.arange(3)  # dtype: int64
    asked = torch.zeros(3, dtype=torch.float32)  # dtype: float32


def it_is_still_a_float():
    nn.Embedding(5, 3)(torch.zeros(3))  # error: invalid-argument "integers"

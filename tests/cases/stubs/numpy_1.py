"""Where NumPy 1 is installed, a scalar gives way to an array of its kind."""

# flags: --search-path _numpy1

import numpy as np
import torch
from torch import nn

x = np.ones((4, 3), np.float32)
scaled = x / np.sqrt(64)  # dtype: float32
centred = x - np.ones(3).mean()  # dtype: float32
widened = x * np.ones(3)  # dtype: float64
scalar = x.sum() * 2.0  # dtype: float64
floored = np.floor(np.arange(3))  # dtype: float64
nn.Linear(3, 1)(torch.from_numpy(scaled))

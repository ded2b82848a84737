"""Broadcasts that run, but pair every element with every other."""

import numpy as np
import torch
from torch.distributions import Categorical, Normal


def mistakes():
    column, vector = torch.zeros(4, 1), torch.zeros(4)
    column - vector  # warning: silent-broadcast
    column == vector  # warning: silent-broadcast
    torch.zeros(4, 3).argmax(1, keepdim=True).eq(vector)  # warning: silent-broadcast
    np.zeros((4, 1)) != np.zeros(4)  # warning: silent-broadcast
    Normal(column, 1.0).log_prob(vector)  # warning: silent-broadcast
    Categorical(torch.ones(4, 3)).log_prob(column.long())  # warning: silent-broadcast


def on_purpose():
    vector = torch.zeros(4)
    vector[:, None] - vector
    vector.unsqueeze(1) == vector
    vector.view(-1, 1) != vector
    torch.zeros(4, 1) == torch.arange(3)
    Normal(vector[:, None], 1.0).log_prob(vector)
    Normal(vector, 1.0).log_prob(vector[:, None])

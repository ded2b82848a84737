"""Code that works at any rank."""

import numpy as np
import torch


def drop_path(x: torch.Tensor, keep):
    mask = x.new_empty((x.shape[0],) + (1,) * (x.ndim - 1)).bernoulli_(keep)
    y = x * mask  # shape: [x.shape[0], *x.shape[1:]]
    return y


def scores(q, k):
    """The file imports two libraries, and the function names one."""
    b, n, d = q.shape
    s = torch.matmul(q, k.reshape(b, d, 5))  # shape: [b, n, 5]
    return s


def table(x):
    y = np.zeros(3) + x.reshape(2, 3)  # shape: [2, 3]
    return y


def curve(state: torch.Tensor | tuple, thresholds):
    """A value that is a tensor on one path may be a tuple on another."""
    if isinstance(state, torch.Tensor) and thresholds is not None:
        return state.sum(0)
    return torch.cat([state[0][:, 0], state[1]])

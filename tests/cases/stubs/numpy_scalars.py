"""NumPy's scalars are numbers to PyTorch, and an unknown that is compared with a string may be an array."""

import numpy as np
import torch
from torch import nn


def as_a_list_of_indices():
    data = torch.rand(500, 8)
    rows = data[[i for i in np.random.choice(500, 16)]]  # shape: [16, 8]
    kept = data[[value > 0 for value in np.random.rand(500)]]  # shape: [?, 8]
    cast = data[np.array([0.0, 1.0])]  # shape: [2, 8]
    paired = data[[np.arange(3), np.arange(3)]]  # shape: [3]
    np.zeros(4)[np.array([0.0, 1.0])]  # error: invalid-argument "integers or booleans"


def as_numbers():
    mean = np.random.rand(5).mean()
    filled = torch.full((2, 3), mean)  # dtype: float32
    picked = torch.where(filled > 0, filled, mean)  # dtype: float32
    scaled = torch.arange(3) * mean  # dtype: float32
    sized = torch.FloatTensor(np.array([3, 4])[0])  # shape: [?]


def compared_with_a_string(table):
    positions = np.where(table == "cat")[0]
    rows = np.zeros((5, 3))[table == "cat"]  # shape: [*]


def into_out():
    total = np.sum(np.ones((2, 3), int), axis=0, out=np.zeros(3, np.float32))  # dtype: float32
    steps = torch.arange(0, 5, out=torch.FloatTensor())  # dtype: float32
    target = torch.empty(0)
    torch.eye(4, out=target)
    filled = target  # shape: [4, 4]


def older_spellings():
    added = torch.add(torch.rand(4), 2, torch.rand(3, 4))  # shape: [3, 4]
    loss = nn.functional.mse_loss(torch.rand(4), torch.rand(4), reduce=True, reduction="none")  # shape: []
    wide = nn.Linear(3, 2).to(float)(torch.from_numpy(np.zeros((4, 3))))  # dtype: float64


def a_number_settles_the_shape_of_its_neighbours(anything, length: float):
    row = np.array([[length, anything]])  # shape: [1, 2]


def bounds_may_be_vectors(start, stop):
    np.linspace(start, stop, 10)[:, 0] @ np.ones(10)  # check


def a_bound_is_usually_a_number(stop):
    steps = np.linspace(0, stop, 10)  # shape: [10]


def counts_may_be_a_tensor(counts):
    torch.rand(3, 8).repeat_interleave(counts, dim=0) + torch.rand(7, 8)  # check


def an_unknown_may_be_a_module(xp, x):
    xp.reshape(x, (2, 2, 2))[0, 0, 0]


def a_test_of_the_dtype_decides():
    x = np.zeros(3, np.float32)
    if np.issubdtype(x.dtype, np.complexfloating) or np.iscomplexobj(x):
        x += 1j
    y = np.zeros(1 if np.issubdtype(x.dtype, np.floating) else 2)  # shape: [1]
    rows, columns = np.ix_(x, x > 0)  # shape: [3, 1], [1, ?]  # dtype: float32

"""What later code needs of an unknown value is kept apart from its shape, and checked once, where it enters."""

import numpy as np
import torch
from torch import nn


def one_check_for_every_use(path):
    data = torch.load(path)  # required: [*, 16]  # check: data.ndim >= 1 and data.shape[-1] == 16
    first = nn.Linear(16, 4)(data)  # shape: [*, 4]
    second = data @ torch.ones(16, 2)
    return first, second


def a_check_for_each_value(path):
    left = np.load(path)  # check
    right = np.load(path + ".bak")  # check
    return left @ np.ones((3, 3)), right @ np.ones((5, 5))


def a_product_of_sizes_is_a_need_too(path):
    conv, fc = nn.Conv2d(3, 8, 3), nn.Linear(72, 10)
    images = torch.load(path)  # check
    return fc(conv(images).flatten(1))

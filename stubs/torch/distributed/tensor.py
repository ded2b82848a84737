"""Sharded tensors. An ordinary tensor is not one."""

from torch import Tensor


class DTensor(Tensor):
    pass

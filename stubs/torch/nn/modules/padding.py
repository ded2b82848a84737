"""Padding layers."""

from typing import Any

from tenon import (
    ntuple,
)

from torch import Tensor

from .. import functional as F
from .module import Module


class _Pad(Module):
    _axes: int
    _mode = "constant"

    def __init__(self, padding: Any) -> None:
        self.padding = ntuple(padding, 2 * self._axes)

    def forward(self, input: Tensor) -> Tensor:
        return F.pad(input, self.padding, self._mode)


class _ConstantPadNd(_Pad):
    def __init__(self, padding: Any, value: float = 0.0) -> None:
        _Pad.__init__(self, padding)
        self.value = value


class ConstantPad1d(_ConstantPadNd):
    _axes = 1


class ConstantPad2d(_ConstantPadNd):
    _axes = 2


class ConstantPad3d(_ConstantPadNd):
    _axes = 3


class ZeroPad1d(ConstantPad1d):
    pass


class ZeroPad2d(ConstantPad2d):
    pass


class ZeroPad3d(ConstantPad3d):
    pass


class ReflectionPad1d(_Pad):
    _axes = 1
    _mode = "reflect"


class ReflectionPad2d(_Pad):
    _axes = 2
    _mode = "reflect"


class ReflectionPad3d(_Pad):
    _axes = 3
    _mode = "reflect"


class ReplicationPad1d(_Pad):
    _axes = 1
    _mode = "replicate"


class ReplicationPad2d(_Pad):
    _axes = 2
    _mode = "replicate"


class ReplicationPad3d(_Pad):
    _axes = 3
    _mode = "replicate"


class CircularPad1d(_Pad):
    _axes = 1
    _mode = "circular"


class CircularPad2d(_Pad):
    _axes = 2
    _mode = "circular"


class CircularPad3d(_Pad):
    _axes = 3
    _mode = "circular"

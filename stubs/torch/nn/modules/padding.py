"""Padding layers."""

from typing import Any

from tenon import (
    ntuple,
)

from torch import Tensor

from .. import functional as F
from .module import Module


class _Pad(Module):
    _axes_: int
    _mode_ = "constant"

    def __init__(self, padding: Any) -> None:
        self.padding = ntuple(padding, 2 * self._axes_)

    def forward(self, input: Tensor) -> Tensor:
        return F.pad(input, self.padding, self._mode_)


class _ConstantPadNd(_Pad):
    def __init__(self, padding: Any, value: float = 0.0) -> None:
        _Pad.__init__(self, padding)
        self.value = value


class ConstantPad1d(_ConstantPadNd):
    _axes_ = 1


class ConstantPad2d(_ConstantPadNd):
    _axes_ = 2


class ConstantPad3d(_ConstantPadNd):
    _axes_ = 3


class ZeroPad1d(ConstantPad1d):
    pass


class ZeroPad2d(ConstantPad2d):
    pass


class ZeroPad3d(ConstantPad3d):
    pass


class ReflectionPad1d(_Pad):
    _axes_ = 1
    _mode_ = "reflect"


class ReflectionPad2d(_Pad):
    _axes_ = 2
    _mode_ = "reflect"


class ReflectionPad3d(_Pad):
    _axes_ = 3
    _mode_ = "reflect"


class ReplicationPad1d(_Pad):
    _axes_ = 1
    _mode_ = "replicate"


class ReplicationPad2d(_Pad):
    _axes_ = 2
    _mode_ = "replicate"


class ReplicationPad3d(_Pad):
    _axes_ = 3
    _mode_ = "replicate"


class CircularPad1d(_Pad):
    _axes_ = 1
    _mode_ = "circular"


class CircularPad2d(_Pad):
    _axes_ = 2
    _mode_ = "circular"


class CircularPad3d(_Pad):
    _axes_ = 3
    _mode_ = "circular"

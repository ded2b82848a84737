"""Instance normalisation."""

from typing import Any

from tenon import (
    DType,
    fail,
    prod,
    proved,
    require,
    tensor,
)

from torch import Tensor

from ..functional._checks import optionally_batched
from .batchnorm import _LazyNormBase, _NormBase


class _InstanceNorm(_NormBase):
    _channel_axis_: int

    def __init__(
        self,
        num_features: int,
        eps: float = 1e-5,
        momentum: float | None = 0.1,
        affine: bool = False,
        track_running_stats: bool = False,
        device: Any = None,
        dtype: DType = None,
        *,
        bias: bool = True,
    ) -> None:
        _NormBase.__init__(self, num_features, eps, momentum, affine, track_running_stats, device, dtype, bias=bias)

    def _check_input_dim(self, input: Tensor) -> None:
        optionally_batched(input, -self._channel_axis_)

    def forward(self, input: Tensor) -> Tensor:
        self._check_input_dim(input)
        shape, channels = input.shape, self.num_features
        if proved(self.affine or self.track_running_stats):
            require(
                shape[self._channel_axis_] == channels, "takes {} channels, but {} has shape {}", channels, input, shape
            )
        if proved(not self.track_running_stats and prod(shape[self._channel_axis_ + 1 :]) == 1):
            fail("takes more than one value for each channel, but {} has shape {}", input, shape)
        return tensor(shape, input.dtype)


class InstanceNorm1d(_InstanceNorm):
    _channel_axis_ = -2


class InstanceNorm2d(_InstanceNorm):
    _channel_axis_ = -3


class InstanceNorm3d(_InstanceNorm):
    _channel_axis_ = -4


class LazyInstanceNorm1d(_LazyNormBase, InstanceNorm1d):
    _channel_axis_ = -2


class LazyInstanceNorm2d(_LazyNormBase, InstanceNorm2d):
    _channel_axis_ = -3


class LazyInstanceNorm3d(_LazyNormBase, InstanceNorm3d):
    _channel_axis_ = -4

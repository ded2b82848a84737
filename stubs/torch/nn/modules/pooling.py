"""Pooling layers."""

from typing import Any

from tenon import (
    ntuple,
    proved,
)

from torch import Tensor

from .. import functional as F
from .module import Module


class _MaxPoolNd(Module):
    _pool_: Any

    def __init__(
        self,
        kernel_size: Any,
        stride: Any = None,
        padding: Any = 0,
        dilation: Any = 1,
        return_indices: bool = False,
        ceil_mode: bool = False,
    ) -> None:
        self.kernel_size = kernel_size
        self.stride = kernel_size if proved(stride is None) else stride
        self.padding = padding
        self.dilation = dilation
        self.return_indices = return_indices
        self.ceil_mode = ceil_mode

    def forward(self, input: Tensor) -> Any:
        return self._pool_(
            input, self.kernel_size, self.stride, self.padding, self.dilation, self.ceil_mode, self.return_indices
        )


class MaxPool1d(_MaxPoolNd):
    _pool_ = staticmethod(F.max_pool1d)


class MaxPool2d(_MaxPoolNd):
    _pool_ = staticmethod(F.max_pool2d)


class MaxPool3d(_MaxPoolNd):
    _pool_ = staticmethod(F.max_pool3d)


class _AvgPoolNd(Module):
    _pool_: Any

    def __init__(
        self,
        kernel_size: Any,
        stride: Any = None,
        padding: Any = 0,
        ceil_mode: bool = False,
        count_include_pad: bool = True,
        divisor_override: int | None = None,
    ) -> None:
        self.kernel_size = kernel_size
        self.stride = kernel_size if proved(stride is None) else stride
        self.padding = padding
        self.ceil_mode = ceil_mode
        self.count_include_pad = count_include_pad
        self.divisor_override = divisor_override

    def forward(self, input: Tensor) -> Tensor:
        return self._pool_(input, self.kernel_size, self.stride, self.padding, self.ceil_mode)


class AvgPool1d(_AvgPoolNd):
    _pool_ = staticmethod(F.avg_pool1d)

    def __init__(
        self,
        kernel_size: Any,
        stride: Any = None,
        padding: Any = 0,
        ceil_mode: bool = False,
        count_include_pad: bool = True,
    ) -> None:
        stride = None if proved(stride is None) else ntuple(stride, 1)
        _AvgPoolNd.__init__(self, ntuple(kernel_size, 1), stride, ntuple(padding, 1), ceil_mode, count_include_pad)


class AvgPool2d(_AvgPoolNd):
    _pool_ = staticmethod(F.avg_pool2d)


class AvgPool3d(_AvgPoolNd):
    _pool_ = staticmethod(F.avg_pool3d)


class _LPPoolNd(Module):
    _pool_: Any

    def __init__(self, norm_type: float, kernel_size: Any, stride: Any = None, ceil_mode: bool = False) -> None:
        self.norm_type = norm_type
        self.kernel_size = kernel_size
        self.stride = stride
        self.ceil_mode = ceil_mode

    def forward(self, input: Tensor) -> Tensor:
        return self._pool_(input, self.norm_type, self.kernel_size, self.stride, self.ceil_mode)


class LPPool1d(_LPPoolNd):
    _pool_ = staticmethod(F.lp_pool1d)


class LPPool2d(_LPPoolNd):
    _pool_ = staticmethod(F.lp_pool2d)


class LPPool3d(_LPPoolNd):
    _pool_ = staticmethod(F.lp_pool3d)


class _AdaptiveAvgPoolNd(Module):
    _pool_: Any

    def __init__(self, output_size: Any) -> None:
        self.output_size = output_size

    def forward(self, input: Tensor) -> Tensor:
        return self._pool_(input, self.output_size)


class AdaptiveAvgPool1d(_AdaptiveAvgPoolNd):
    _pool_ = staticmethod(F.adaptive_avg_pool1d)


class AdaptiveAvgPool2d(_AdaptiveAvgPoolNd):
    _pool_ = staticmethod(F.adaptive_avg_pool2d)


class AdaptiveAvgPool3d(_AdaptiveAvgPoolNd):
    _pool_ = staticmethod(F.adaptive_avg_pool3d)


class _AdaptiveMaxPoolNd(Module):
    _pool_: Any

    def __init__(self, output_size: Any, return_indices: bool = False) -> None:
        self.output_size = output_size
        self.return_indices = return_indices

    def forward(self, input: Tensor) -> Any:
        return self._pool_(input, self.output_size, self.return_indices)


class AdaptiveMaxPool1d(_AdaptiveMaxPoolNd):
    _pool_ = staticmethod(F.adaptive_max_pool1d)


class AdaptiveMaxPool2d(_AdaptiveMaxPoolNd):
    _pool_ = staticmethod(F.adaptive_max_pool2d)


class AdaptiveMaxPool3d(_AdaptiveMaxPoolNd):
    _pool_ = staticmethod(F.adaptive_max_pool3d)


class _FractionalMaxPoolNd(Module):
    _pool_: Any

    def __init__(
        self,
        kernel_size: Any,
        output_size: Any = None,
        output_ratio: Any = None,
        return_indices: bool = False,
        _random_samples: Any = None,
    ) -> None:
        self.kernel_size = kernel_size
        self.output_size = output_size
        self.output_ratio = output_ratio
        self.return_indices = return_indices
        self._random_samples = _random_samples

    def forward(self, input: Tensor) -> Any:
        return self._pool_(input, self.kernel_size, self.output_size, self.output_ratio, self.return_indices)


class FractionalMaxPool2d(_FractionalMaxPoolNd):
    _pool_ = staticmethod(F.fractional_max_pool2d)


class FractionalMaxPool3d(_FractionalMaxPoolNd):
    _pool_ = staticmethod(F.fractional_max_pool3d)


class _MaxUnpoolNd(Module):
    _unpool_: Any

    def __init__(self, kernel_size: Any, stride: Any = None, padding: Any = 0) -> None:
        self.kernel_size = kernel_size
        self.stride = kernel_size if proved(stride is None) else stride
        self.padding = padding

    def forward(self, input: Tensor, indices: Tensor, output_size: Any = None) -> Tensor:
        return self._unpool_(input, indices, self.kernel_size, self.stride, self.padding, output_size)


class MaxUnpool1d(_MaxUnpoolNd):
    _unpool_ = staticmethod(F.max_unpool1d)


class MaxUnpool2d(_MaxUnpoolNd):
    _unpool_ = staticmethod(F.max_unpool2d)


class MaxUnpool3d(_MaxUnpoolNd):
    _unpool_ = staticmethod(F.max_unpool3d)

"""Batch normalisation."""

from typing import Any

from _rules.axes import require_rank
from tenon import (
    DType,
    dtype_named,
    fresh,
    property_of,
)

from torch import Tensor

from .. import functional as F
from ..functional._checks import optionally_batched
from ._layer import Weighted, new_buffer, new_weight, resized_weight
from .lazy import LazyModuleMixin

_INT64 = dtype_named("int64")


class _NormBase(Weighted):
    def __init__(
        self,
        num_features: int,
        eps: float = 1e-5,
        momentum: float | None = 0.1,
        affine: bool = True,
        track_running_stats: bool = True,
        device: Any = None,
        dtype: DType = None,
        *,
        bias: bool = True,
    ) -> None:
        self.num_features = num_features
        self.eps = eps
        self.momentum = momentum
        self.affine = affine
        self.track_running_stats = track_running_stats
        shape = (num_features,)
        self.weight = new_weight(shape, dtype, device) if affine else None
        self.bias = new_weight(shape, dtype, device) if affine and bias else None
        self.running_mean = new_buffer(shape, dtype, device) if track_running_stats else None
        self.running_var = new_buffer(shape, dtype, device) if track_running_stats else None
        self.num_batches_tracked = new_buffer((), _INT64, device) if track_running_stats else None

    def reset_running_stats(self) -> None:
        pass

    def _check_input_dim(self, input: Tensor) -> None:
        pass


class _BatchNorm(_NormBase):
    def forward(self, input: Tensor) -> Tensor:
        self._check_input_dim(input)
        # Code that is not in sight may have called `eval()`.
        training = vars(self).get("training", property_of(self.running_mean, "is_in_sight"))
        return F.batch_norm(input, self.running_mean, None, self.weight, None, training)


class BatchNorm1d(_BatchNorm):
    def _check_input_dim(self, input: Tensor) -> None:
        optionally_batched(input, 2)


class BatchNorm2d(_BatchNorm):
    def _check_input_dim(self, input: Tensor) -> None:
        require_rank(input, 4)


class BatchNorm3d(_BatchNorm):
    def _check_input_dim(self, input: Tensor) -> None:
        require_rank(input, 5)


class SyncBatchNorm(_BatchNorm):
    def __init__(
        self,
        num_features: int,
        eps: float = 1e-5,
        momentum: float | None = 0.1,
        affine: bool = True,
        track_running_stats: bool = True,
        process_group: Any = None,
        device: Any = None,
        dtype: DType = None,
        *,
        bias: bool = True,
    ) -> None:
        _BatchNorm.__init__(self, num_features, eps, momentum, affine, track_running_stats, device, dtype, bias=bias)

    def forward(self, input: Tensor) -> Tensor:
        # Other processes add to the batch, so one value for each channel is enough.
        return F.batch_norm(input, self.running_mean, None, self.weight)

    @classmethod
    def convert_sync_batchnorm(cls, module: Any, process_group: Any = None) -> Any:
        return module


class _LazyNormBase(LazyModuleMixin, _NormBase):
    _channel_axis_ = 1

    def __init__(
        self,
        eps: float = 1e-5,
        momentum: float | None = 0.1,
        affine: bool = True,
        track_running_stats: bool = True,
        device: Any = None,
        dtype: DType = None,
        *,
        bias: bool = True,
    ) -> None:
        _NormBase.__init__(
            self, fresh("num_features"), eps, momentum, affine, track_running_stats, device, dtype, bias=bias
        )

    def initialize_parameters(self, input: Tensor) -> None:
        self._check_input_dim(input)
        channels = input.shape[self._channel_axis_]
        self.num_features = channels
        for name in ("weight", "bias", "running_mean", "running_var"):
            if getattr(self, name) is not None:
                setattr(self, name, resized_weight(getattr(self, name), (channels,)))


class LazyBatchNorm1d(_LazyNormBase, BatchNorm1d):
    pass


class LazyBatchNorm2d(_LazyNormBase, BatchNorm2d):
    pass


class LazyBatchNorm3d(_LazyNormBase, BatchNorm3d):
    pass

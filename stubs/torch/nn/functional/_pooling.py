"""Pools: plain, adaptive and fractional, and unpooling."""

from collections.abc import Callable
from typing import Any

from _rules.axes import require_min_rank
from tenon import Shape, as_int, as_shape, dtype_named, fail, ntuple, proved, require, tensor

from torch import Tensor

from ._checks import is_sequence, per_axis, require_shape
from ._window import spatial_input, window_counts


def _stride(stride: Any, kernel: Shape) -> Shape:
    if proved(stride is None) or (is_sequence(stride) and proved(len(stride) == 0)):
        return kernel
    return per_axis(stride, len(kernel), "stride")


def _pooled(
    count: int, input: Tensor, kernel_size: Any, stride: Any, padding: Any, dilation: Any, ceil_mode: bool
) -> Shape:
    shape = spatial_input(input, count)
    kernel = per_axis(kernel_size, count, "kernel_size")
    stride = _stride(stride, kernel)
    padding, dilation = per_axis(padding, count, "padding"), per_axis(dilation, count, "dilation")
    for width, pad in zip(kernel, padding):
        if proved(pad > width // 2):
            fail("pads by at most half of its window of {}, not by {}", width, pad, code="invalid-argument")
    if not ceil_mode:
        return shape[:-count] + window_counts(input, kernel, stride, padding, dilation)
    sizes = []
    for size, width, step, pad, gap in zip(shape[-count:], kernel, stride, padding, dilation):
        room = size + 2 * pad - gap * (width - 1) - 1 + step - 1
        require(room >= 0, "has a window of {}, too large for {} of shape {}", kernel, input, shape)
        # The last window may hang over the end, but must start before the padding does.
        last_start = size + pad - 1
        sizes.append((room if proved(room <= last_start) else min(room, last_start)) // step + 1)
    return (*shape[:-count], *sizes)


def _maxima(input: Tensor, shape: Shape, return_indices: bool) -> Any:
    values = tensor(shape, input.dtype)
    return (values, tensor(shape, dtype_named("int64"))) if return_indices else values


def _max_pool(count: int, always_indices: bool = False) -> Callable[..., Any]:
    def pool(
        input: Tensor,
        kernel_size: Any,
        stride: Any = None,
        padding: Any = 0,
        dilation: Any = 1,
        ceil_mode: bool = False,
        return_indices: bool = False,
    ) -> Any:
        shape = _pooled(count, input, kernel_size, stride, padding, dilation, ceil_mode)
        return _maxima(input, shape, always_indices or return_indices)

    return pool


def _avg_pool(count: int) -> Callable[..., Tensor]:
    def pool(
        input: Tensor,
        kernel_size: Any,
        stride: Any = None,
        padding: Any = 0,
        ceil_mode: bool = False,
        count_include_pad: Any = True,
        divisor_override: Any = None,
    ) -> Tensor:
        shape = _pooled(count, input, kernel_size, stride, padding, 1, ceil_mode)
        if count == 3:
            # Over volumes, the window must fit even without the padding.
            _pooled(count, input, kernel_size, stride, 0, 1, False)
        return tensor(shape, input.dtype)

    return pool


def _lp_pool(count: int) -> Callable[..., Tensor]:
    def pool(input: Tensor, norm_type: Any, kernel_size: Any, stride: Any = None, ceil_mode: bool = False) -> Tensor:
        return tensor(_pooled(count, input, kernel_size, stride, 0, 1, ceil_mode), input.dtype)

    return pool


def _adapted(count: int, shape: Shape, output_size: Any) -> Shape:
    wanted = output_size if is_sequence(output_size) else ntuple(output_size, count)
    require(len(wanted) == count, "takes {} output sizes, not {}", count, len(wanted), code="invalid-argument")
    sizes = []
    for axis in range(-count, 0):
        size = shape[axis] if proved(wanted[axis] is None) else as_int(wanted[axis])
        if proved(size < 0):
            fail("cannot give a size of {}", size, code="invalid-argument")
        sizes.append(size)
    return (*shape[:-count], *sizes)


def _adaptive_avg_pool(count: int) -> Callable[..., Tensor]:
    def pool(input: Tensor, output_size: Any) -> Tensor:
        # Pooling down to one value is a mean, which takes any number of leading axes.
        if count > 1 and not proved(count < len(input.shape) <= count + 2):
            require_min_rank(input, count)
            shape = _adapted(count, input.shape, output_size)
            if proved(shape[-count:] == (1,) * count):
                return tensor(shape, input.dtype)
        return tensor(_adapted(count, spatial_input(input, count), output_size), input.dtype)

    return pool


def _adaptive_max_pool(count: int, always_indices: bool = False) -> Callable[..., Any]:
    def pool(input: Tensor, output_size: Any, return_indices: bool = False) -> Any:
        shape = _adapted(count, spatial_input(input, count), output_size)
        return _maxima(input, shape, always_indices or return_indices)

    return pool


def _fractional_max_pool(count: int, always_indices: bool = False) -> Callable[..., Any]:
    def pool(
        input: Tensor,
        kernel_size: Any,
        output_size: Any = None,
        output_ratio: Any = None,
        return_indices: bool = False,
        _random_samples: Any = None,
    ) -> Any:
        shape, kernel = spatial_input(input, count), per_axis(kernel_size, count, "kernel_size")
        if output_size is None:
            ratios = output_ratio if is_sequence(output_ratio) else (output_ratio,) * count
            output_size = [int(size * ratio) for size, ratio in zip(shape[-count:], ratios)]
        sizes = per_axis(output_size, count, "output_size")
        for size, width, wanted in zip(shape[-count:], kernel, sizes):
            message = "cannot fit {} windows of {} into {} of shape {}"
            # The kernel for volumes wants one more place than that for images.
            require(wanted + width - (1 if count == 2 else 0) <= size, message, sizes, kernel, input, shape)
        return _maxima(input, shape[:-count] + sizes, always_indices or return_indices)

    return pool


def _max_unpool(count: int) -> Callable[..., Tensor]:
    def unpool(
        input: Tensor, indices: Tensor, kernel_size: Any, stride: Any = None, padding: Any = 0, output_size: Any = None
    ) -> Tensor:
        shape, kernel = spatial_input(input, count), per_axis(kernel_size, count, "kernel_size")
        require_shape(indices, shape, "indices")
        stride, padding = _stride(stride, kernel), per_axis(padding, count, "padding")
        usual = [(size - 1) * s + k - 2 * p for size, k, s, p in zip(shape[-count:], kernel, stride, padding)]
        if output_size is None:
            return tensor((*shape[:-count], *usual), input.dtype)
        wanted = as_shape(output_size)
        require(len(wanted) >= count, "takes {} output sizes, not {}", count, len(wanted), code="invalid-argument")
        for size, near, step in zip(wanted[-count:], usual, stride):
            require(near - step < size < near + step, "cannot unpool {} of shape {} to {}", input, shape, wanted)
        return tensor(shape[:-count] + wanted[-count:], input.dtype)

    return unpool


max_pool1d = _max_pool(1)
max_pool1d_with_indices = _max_pool(1, always_indices=True)
max_pool2d = _max_pool(2)
max_pool2d_with_indices = _max_pool(2, always_indices=True)
max_pool3d = _max_pool(3)
max_pool3d_with_indices = _max_pool(3, always_indices=True)
avg_pool1d = _avg_pool(1)
avg_pool2d = _avg_pool(2)
avg_pool3d = _avg_pool(3)
lp_pool1d = _lp_pool(1)
lp_pool2d = _lp_pool(2)
lp_pool3d = _lp_pool(3)
adaptive_avg_pool1d = _adaptive_avg_pool(1)
adaptive_avg_pool2d = _adaptive_avg_pool(2)
adaptive_avg_pool3d = _adaptive_avg_pool(3)
adaptive_max_pool1d = _adaptive_max_pool(1)
adaptive_max_pool1d_with_indices = _adaptive_max_pool(1, always_indices=True)
adaptive_max_pool2d = _adaptive_max_pool(2)
adaptive_max_pool2d_with_indices = _adaptive_max_pool(2, always_indices=True)
adaptive_max_pool3d = _adaptive_max_pool(3)
adaptive_max_pool3d_with_indices = _adaptive_max_pool(3, always_indices=True)
fractional_max_pool2d = _fractional_max_pool(2)
fractional_max_pool2d_with_indices = _fractional_max_pool(2, always_indices=True)
fractional_max_pool3d = _fractional_max_pool(3)
fractional_max_pool3d_with_indices = _fractional_max_pool(3, always_indices=True)
max_unpool1d = _max_unpool(1)
max_unpool2d = _max_unpool(2)
max_unpool3d = _max_unpool(3)

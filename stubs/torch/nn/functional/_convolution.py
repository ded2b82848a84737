"""Convolutions, and the extraction of their windows."""

from collections.abc import Callable
from typing import Any

from _rules.axes import require_rank
from tenon import Shape, fail, passed_on, prod, property_of, proved, require, tensor

from torch import Tensor
from torch._precision import weighted_dtype

from ._checks import is_text, optionally_batched, per_axis, require_shape
from ._window import spatial_input, window_counts


def _operands(count: int, input: Tensor, weight: Tensor, groups: int) -> tuple[Shape, Shape]:
    shape, weights = spatial_input(input, count), weight.shape
    require(len(weights) == count + 2, "takes weights of {} axes, but {} has shape {}", count + 2, weight, weights)
    if not proved(groups == 1):
        require(groups >= 1, "takes at least one group, not {}", groups, code="invalid-argument")
        require(weights[0] % groups == 0, "cannot split weights of shape {} into {} groups", weights, groups)
    return shape, weights


def _convolution(count: int) -> Callable[..., Tensor]:
    def convolve(
        input: Tensor,
        weight: Tensor,
        bias: Tensor | None = None,
        stride: Any = 1,
        padding: Any = 0,
        dilation: Any = 1,
        groups: int = 1,
    ) -> Tensor:
        shape, weights = _operands(count, input, weight, groups)
        channels = weights[1] if proved(groups == 1) else weights[1] * groups
        require(shape[-count - 1] == channels, "takes {} channels, but {} has shape {}", channels, input, shape)
        require_shape(bias, weights[:1], "a bias")
        stride, dilation = per_axis(stride, count, "stride"), per_axis(dilation, count, "dilation")
        if not is_text(padding):
            sizes = window_counts(input, weights[2:], stride, per_axis(padding, count, "padding"), dilation)
        elif padding == "same":
            if proved(max(stride) > 1):
                fail("cannot keep the size with a stride of {}", stride, code="invalid-argument")
            sizes = shape[-count:]
        else:
            sizes = window_counts(input, weights[2:], stride, (0,) * count, dilation)
        result = tensor((*shape[: -count - 1], weights[0], *sizes), weighted_dtype(input, weight))
        return passed_on(result, input, "is_contiguous") if property_of(weight, "is_contiguous") else result

    return convolve


def _transposed_convolution(count: int) -> Callable[..., Tensor]:
    def convolve(
        input: Tensor,
        weight: Tensor,
        bias: Tensor | None = None,
        stride: Any = 1,
        padding: Any = 0,
        output_padding: Any = 0,
        groups: int = 1,
        dilation: Any = 1,
    ) -> Tensor:
        shape, weights = _operands(count, input, weight, groups)
        require(shape[-count - 1] == weights[0], "takes {} channels, but {} has shape {}", weights[0], input, shape)
        channels = weights[1] if proved(groups == 1) else weights[1] * groups
        require_shape(bias, (channels,), "a bias")
        sizes = []
        for size, width, step, pad, extra, gap in zip(
            shape[-count:],
            weights[2:],
            per_axis(stride, count, "stride"),
            per_axis(padding, count, "padding"),
            per_axis(output_padding, count, "output_padding"),
            per_axis(dilation, count, "dilation"),
        ):
            if proved(extra >= step and extra >= gap):
                fail("takes an output padding below its stride of {}, not {}", step, extra, code="invalid-argument")
            grown = (size - 1) * step - 2 * pad + gap * (width - 1) + extra + 1
            require(grown >= 1, "leaves nothing of {}, which has shape {}", input, shape)
            sizes.append(grown)
        return tensor((*shape[: -count - 1], channels, *sizes), weighted_dtype(input, weight))

    return convolve


conv1d = _convolution(1)
conv2d = _convolution(2)
conv3d = _convolution(3)
conv_transpose1d = _transposed_convolution(1)
conv_transpose2d = _transposed_convolution(2)
conv_transpose3d = _transposed_convolution(3)


def conv_tbc(input: Tensor, weight: Tensor, bias: Tensor, pad: int = 0) -> Tensor:
    require_rank(input, 3)
    require_rank(weight, 3)
    (time, batch, channels), (width, inputs, outputs) = input.shape, weight.shape
    require(channels == inputs, "takes {} channels, but {} has shape {}", inputs, input, input.shape)
    require_shape(bias, (outputs,), "a bias")
    return tensor((time + 2 * pad - width + 1, batch, outputs), input.dtype)


def unfold(input: Tensor, kernel_size: Any, dilation: Any = 1, padding: Any = 0, stride: Any = 1) -> Tensor:
    shape = spatial_input(input, 2)
    kernel = per_axis(kernel_size, 2, "kernel_size")
    counts = window_counts(
        input, kernel, per_axis(stride, 2, "stride"), per_axis(padding, 2, "padding"), per_axis(dilation, 2, "dilation")
    )
    return tensor((*shape[:-3], shape[-3] * prod(kernel), prod(counts)), input.dtype)


def fold(
    input: Tensor, output_size: Any, kernel_size: Any, dilation: Any = 1, padding: Any = 0, stride: Any = 1
) -> Tensor:
    shape = optionally_batched(input, 2)
    sizes, kernel = per_axis(output_size, 2, "output_size"), per_axis(kernel_size, 2, "kernel_size")
    area = prod(kernel)
    require(
        shape[-2] % area == 0, "takes a multiple of {} values for each window, but {} has shape {}", area, input, shape
    )
    result = tensor((*shape[:-2], shape[-2] // area, *sizes), input.dtype)
    counts = window_counts(
        result,
        kernel,
        per_axis(stride, 2, "stride"),
        per_axis(padding, 2, "padding"),
        per_axis(dilation, 2, "dilation"),
    )
    require(shape[-1] == prod(counts), "takes {} windows, but {} has shape {}", prod(counts), input, shape)
    return result

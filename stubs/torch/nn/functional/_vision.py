"""Padding, resampling and the shuffling of pixels and channels."""

import math
from typing import Any

from _rules.axes import require_min_rank, require_rank
from _rules.reshaping import require_whole
from tenon import (
    Shape,
    as_int,
    as_shape,
    dtype_name,
    fail,
    fresh_shape,
    is_constant,
    is_unknown,
    ntuple,
    proved,
    require,
    tensor,
    with_properties,
)

from torch import Tensor
from torch._promotion import require_floats

from ._checks import is_sequence, optionally_batched

_SPATIAL_AXES = {"linear": 1, "bilinear": 2, "bicubic": 2, "lanczos": 2, "trilinear": 3}


def pad(input: Tensor, pad: Any, mode: Any = "constant", value: Any = None) -> Tensor:
    require_whole(pad)
    amounts, shape = as_shape(pad), input.shape
    if not is_constant(len(amounts)):
        return tensor(fresh_shape(len(shape)), input.dtype)
    require(len(amounts) % 2 == 0, "takes two amounts for each axis, not {}", amounts, code="invalid-argument")
    count = len(amounts) // 2
    copies = is_constant(mode) and mode != "constant"
    if copies:
        require(1 <= count <= 3, "pads 1 to 3 axes in this mode, not {}", count, code="invalid-argument")
        optionally_batched(input, count + 1)
    else:
        require_min_rank(input, count)
    sizes = []
    for axis in range(count, 0, -1):
        size, before, after = shape[-axis], amounts[2 * axis - 2], amounts[2 * axis - 1]
        if copies and mode != "replicate":
            most = size - 1 if mode == "reflect" else size
            message = "cannot take {} and {} values of padding from {}, which has shape {}"
            require(before <= most and after <= most, message, before, after, input, shape)
        padded = size + before + after
        if proved(padded < (1 if copies and mode != "circular" else 0)):
            fail("crops more than there is of {}, which has shape {}", input, shape)
        sizes.append(padded)
    return with_properties(tensor((*shape[: len(shape) - count], *sizes), input.dtype), is_padded=True)


def _resized(input: Tensor, count: int, size: Any, scale_factor: Any) -> Tensor:
    shape = input.shape
    if proved(scale_factor is None) or (not proved(size is None) and size is not None):
        require_whole(size)
        sizes = ntuple(size, count)
    elif is_unknown(scale_factor):
        sizes = fresh_shape(count)
    else:
        factors = scale_factor if is_sequence(scale_factor) else (scale_factor,) * count
        sizes = tuple([as_int(math.floor(old * factor)) for old, factor in zip(shape[-count:], factors)])
    if proved(min(sizes) < 1):
        fail("cannot resize {} of shape {} to {}", input, shape, sizes)
    return tensor((shape[0], shape[1], *sizes), input.dtype)


def interpolate(
    input: Tensor,
    size: Any = None,
    scale_factor: Any = None,
    mode: Any = "nearest",
    align_corners: Any = None,
    recompute_scale_factor: Any = None,
    antialias: Any = False,
) -> Tensor:
    if proved(size is None and scale_factor is None) or proved(size is not None and scale_factor is not None):
        fail("takes either a size or a scale factor", code="invalid-argument")
    shape = input.shape
    if is_constant(mode) and mode not in _SPATIAL_AXES and is_constant(align_corners) and align_corners is not None:
        fail('takes no `align_corners` in the mode "{}"', mode, code="invalid-argument")
    if dtype_name(input.dtype) in ("int64", "int32", "bool"):
        require_floats(input)
    if is_constant(mode) and mode in _SPATIAL_AXES:
        require_rank(input, _SPATIAL_AXES[mode] + 2)
    for given in (size, scale_factor):
        if is_sequence(given):
            message = "resizes {} axes after the batch and the channels, but {} has shape {}"
            require(len(shape) == len(given) + 2, message, len(given), input, shape)
    require(len(shape) >= 3, "takes 3 to 5 axes, but {} has shape {}", input, shape)
    require(len(shape) <= 5, "takes 3 to 5 axes, but {} has shape {}", input, shape)
    if len(shape) == 4:
        return _resized(input, 2, size, scale_factor)
    if len(shape) == 3:
        return _resized(input, 1, size, scale_factor)
    return _resized(input, 3, size, scale_factor)


upsample = interpolate


def upsample_nearest(input: Tensor, size: Any = None, scale_factor: Any = None) -> Tensor:
    return interpolate(input, size, scale_factor)


def upsample_bilinear(input: Tensor, size: Any = None, scale_factor: Any = None) -> Tensor:
    return interpolate(input, size, scale_factor, "bilinear")


def grid_sample(input: Tensor, grid: Tensor, *_: Any, **__: Any) -> Tensor:
    shape, points = input.shape, grid.shape
    require(len(shape) >= 4, "takes 4 or 5 axes, but {} has shape {}", input, shape)
    require(len(shape) <= 5, "takes 4 or 5 axes, but {} has shape {}", input, shape)
    message = "cannot sample {} of shape {} with {} of shape {}"
    require(len(points) >= 4, message, input, shape, grid, points)
    require(len(points) == len(shape), message, input, shape, grid, points)
    require(points[0] == shape[0] and points[-1] == len(shape) - 2, message, input, shape, grid, points)
    return tensor(shape[:2] + points[1:-1], input.dtype)


def affine_grid(theta: Tensor, size: Any, align_corners: Any = None) -> Tensor:
    shape: Shape = as_shape(size)
    require(len(shape) >= 4, "takes 4 or 5 sizes, not {}", shape, code="invalid-argument")
    require(len(shape) <= 5, "takes 4 or 5 sizes, not {}", shape, code="invalid-argument")
    count = len(shape) - 2
    matrices = (shape[0], count, count + 1)
    require(theta.shape == matrices, "takes matrices of shape {}, but {} has shape {}", matrices, theta, theta.shape)
    return tensor((shape[0], *shape[2:], count), theta.dtype)


def pixel_shuffle(input: Tensor, upscale_factor: int) -> Tensor:
    require_min_rank(input, 3)
    shape, area = input.shape, upscale_factor * upscale_factor
    require(shape[-3] % area == 0, "takes a multiple of {} channels, but {} has shape {}", area, input, shape)
    return tensor((*shape[:-3], shape[-3] // area, shape[-2] * upscale_factor, shape[-1] * upscale_factor), input.dtype)


def pixel_unshuffle(input: Tensor, downscale_factor: int) -> Tensor:
    require_min_rank(input, 3)
    shape, factor = input.shape, downscale_factor
    message = "takes a height and a width that are multiples of {}, but {} has shape {}"
    require(shape[-2] % factor == 0 and shape[-1] % factor == 0, message, factor, input, shape)
    return tensor((*shape[:-3], shape[-3] * factor * factor, shape[-2] // factor, shape[-1] // factor), input.dtype)


def channel_shuffle(input: Tensor, groups: int) -> Tensor:
    require_min_rank(input, 3)
    shape = input.shape
    require(shape[1] % groups == 0, "takes a multiple of {} channels, but {} has shape {}", groups, input, shape)
    return tensor(shape, input.dtype)


native_channel_shuffle = channel_shuffle

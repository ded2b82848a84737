"""Filters and transforms of images of any rank."""

from typing import Any

import numpy as np
from numpy._operands import is_number, is_sequence
from tenon import (
    array,
    as_shape,
    dtype_kind,
    dtype_named,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
)

from scipy._arrays import FLOAT64, some_array


def _filter(settings: int) -> Any:
    """A function that keeps the shape, and the dtype unless `output` follows its first `settings` arguments."""

    def rule(input: Any, *args: Any, **options: Any) -> Any:
        x = np.asarray(input)
        is_kept = proved(len(args) <= settings) and "output" not in options and dtype_kind(x.dtype) != "complex"
        return array(x.shape, x.dtype if is_kept else None)

    return rule


gaussian_filter = gaussian_filter1d = gaussian_gradient_magnitude = gaussian_laplace = median_filter = _filter(1)
grey_closing = grey_dilation = grey_erosion = grey_opening = maximum_filter = maximum_filter1d = gaussian_filter
minimum_filter = minimum_filter1d = prewitt = shift = sobel = uniform_filter = uniform_filter1d = gaussian_filter
laplace = _filter(0)
convolve1d = correlate1d = _filter(-1)


def convolve(input: Any, weights: Any, *settings: Any, **options: Any) -> Any:
    x, kernel = np.asarray(input), np.asarray(weights)
    if "axes" not in options and is_constant(len(x.shape)) and is_constant(len(kernel.shape)):
        message = "needs as many axes in both, but {} has shape {} and {} has shape {}"
        require(len(x.shape) == len(kernel.shape), message, input, x.shape, weights, kernel.shape)
    is_real = dtype_kind(kernel.dtype) in ("int", "float")
    return _filter(0 if is_real else -1)(x, *settings, **options)


correlate = convolve


def binary_dilation(input: Any, structure: Any = None, *settings: Any, **options: Any) -> Any:
    is_plain = proved(len(settings) == 0) and "output" not in options
    return array(np.asarray(input).shape, dtype_named("bool" if is_plain else None))


binary_closing = binary_erosion = binary_fill_holes = binary_opening = binary_dilation


def distance_transform_edt(input: Any, sampling: Any = None) -> Any:
    return array(np.atleast_1d(np.asarray(input)).shape, FLOAT64)


def label(input: Any, structure: Any = None) -> tuple[Any, int]:
    return array(np.asarray(input).shape), fresh("regions")


def zoom(input: Any, zoom: Any, *settings: Any, **options: Any) -> Any:
    x = _filter(0)(input, *settings, **options)
    rank = len(x.shape)
    if not is_constant(rank) or not (is_number(zoom) or is_sequence(zoom)):
        return array(fresh_shape(rank), x.dtype)
    factors = [zoom] * rank if is_number(zoom) else zoom
    require(len(factors) == rank, "has {} factors, but {} has shape {}", len(factors), input, x.shape)
    return array([_zoomed(x.shape[at], factors[at]) for at in range(rank)], x.dtype)


def _zoomed(size: int, factor: Any) -> int:
    if is_number(factor) and (proved(isinstance(factor, int)) or (is_constant(size) and is_constant(factor))):
        return round(size * factor)
    return size if is_number(factor) and proved(factor == 1) else fresh()


def rotate(input: Any, angle: Any, axes: Any = (1, 0), reshape: Any = True, *settings: Any, **options: Any) -> Any:
    x = _filter(0)(input, *settings, **options)
    if proved(not reshape):
        return x
    is_planar = proved(len(x.shape) >= 2) and is_sequence(axes) and proved(tuple(axes) in ((1, 0), (0, 1)))
    return array((fresh(), fresh(), *x.shape[2:]) if is_planar else fresh_shape(len(x.shape)), x.dtype)


def map_coordinates(input: Any, coordinates: Any, *settings: Any, **options: Any) -> Any:
    return array(np.asarray(coordinates).shape[1:], _filter(0)(input, *settings, **options).dtype)


def affine_transform(input: Any, matrix: Any, offset: Any = 0.0, output_shape: Any = None, **options: Any) -> Any:
    x = _filter(0)(input, **options)
    if "output" in options or is_unknown(output_shape):
        return some_array()
    return x if output_shape is None else array(as_shape(output_shape), x.dtype)

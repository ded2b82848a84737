"""Discrete Fourier transforms."""

from typing import Any, Literal

from _rules.axes import are_constant, position, resized
from tenon import (
    array,
    as_shape,
    dtype_name,
    dtype_named,
    fail,
    fresh_shape,
    is_constant,
    is_unknown,
    numpy_result_type,
    proved,
)

from ._dtypes import FLOAT64, IS_NUMPY_1, inexact, magnitude
from ._operands import operand
from ._shaping import roll

# Which side of the transform is real. The other holds half of the spectrum.
_Real = Literal["neither", "input", "output"]


def _transform(x: Any, lengths: Any, axes: Any, real: _Real) -> Any:
    given = FLOAT64 if IS_NUMPY_1 else x.dtype
    dtype = magnitude(given) if real == "output" else numpy_result_type(inexact(given), dtype_named("complex64"))
    if dtype_name(dtype) == "float16":
        # NumPy keeps this for one axis, but not for several.
        dtype = dtype_named(None)
    if is_unknown(lengths) or is_unknown(axes):
        return array(fresh_shape(len(x.shape)), dtype)
    if axes is None:
        if lengths is None and real == "neither":
            return array(x.shape, dtype if proved(len(x.shape) > 0) else None)
        # Without `lengths`, only the last axis changes its size.
        count = 1 if lengths is None else len(lengths)
        if not is_constant(count):
            return array(fresh_shape(len(x.shape)), dtype)
        axes = tuple(range(-count, 0))
    if not are_constant(as_shape(axes)):
        return array(fresh_shape(len(x.shape)), dtype)
    shape = x.shape
    for index, axis in enumerate(as_shape(axes)):
        at, last = position(x, axis), index == len(axes) - 1
        length = None if lengths is None else lengths[index]
        if length is None or proved(length == -1 and len(axes) > 1):
            length = 2 * (shape[at] - 1) if last and real == "output" else x.shape[at]
        if index > 0 and proved(at in [position(x, earlier) for earlier in axes[:index]]):
            return array(fresh_shape(len(shape)), dtype)
        if proved(length < 1):
            fail("cannot transform {} points", length, code="invalid-argument")
        shape = resized(shape, at, length // 2 + 1 if last and real == "input" else length)
    return array(shape, dtype)


def _one_axis(real: _Real) -> Any:
    def rule(a: Any, n: int | None = None, axis: int = -1, norm: Any = None, out: Any = None) -> Any:
        return _transform(operand(a), (n,), (axis,), real)

    return rule


def _many_axes(real: _Real, default: Any) -> Any:
    def rule(a: Any, s: Any = None, axes: Any = default, norm: Any = None, out: Any = None) -> Any:
        return _transform(operand(a), s if is_unknown(s) or s is None else as_shape(s), axes, real)

    return rule


fft = _one_axis("neither")
ifft = fft
rfft = _one_axis("input")
ihfft = rfft
irfft = _one_axis("output")
hfft = irfft
fft2 = _many_axes("neither", (-2, -1))
ifft2 = fft2
rfft2 = _many_axes("input", (-2, -1))
irfft2 = _many_axes("output", (-2, -1))
fftn = _many_axes("neither", None)
ifftn = fftn
rfftn = _many_axes("input", None)
irfftn = _many_axes("output", None)


def fftfreq(n: int, d: Any = 1.0, device: Any = None) -> Any:
    return array((n,), FLOAT64)


def rfftfreq(n: int, d: Any = 1.0, device: Any = None) -> Any:
    return array((n // 2 + 1,), FLOAT64)


def fftshift(x: Any, axes: Any = None) -> Any:
    return roll(x, 0, axes)


ifftshift = fftshift

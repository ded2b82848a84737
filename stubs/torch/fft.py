"""`torch.fft`."""

from typing import Any, Literal

from _rules.axes import are_constant, position, positions, resized
from tenon import as_shape, fail, fresh_shape, is_unknown, proved, require, tensor

from ._arguments import Rule, given, keywords
from ._modes import MODES
from ._promotion import chosen, complex_of, floating, real_of
from ._tensor import Tensor

# Which side of a transform holds only half of a symmetric spectrum.
Half = Literal["neither", "output", "input"]


def _transform(input: Tensor, lengths: Any, dims: Any, half: Half) -> Tensor:
    dtype = floating(real_of(input.dtype)) if half == "input" else complex_of(input.dtype)
    if is_unknown(lengths) or is_unknown(dims):
        return tensor(fresh_shape(len(input.shape)), dtype)
    sizes = None if lengths is None else as_shape(lengths)
    if dims is not None:
        axes = as_shape(dims)
    elif sizes is None:
        # Of all the axes, only the last can change its size.
        axes = () if half == "neither" else (-1,)
    else:
        axes = tuple(range(-len(sizes), 0))
    if not are_constant(axes):
        return tensor(fresh_shape(len(input.shape)), dtype)
    if sizes is not None:
        require(len(sizes) == len(axes), "has {} sizes for {} axes", len(sizes), len(axes), code="invalid-argument")
    found = positions(input, axes)
    shape = input.shape
    for index, at in enumerate(found):
        last = index == len(found) - 1
        size = 2 * (shape[at] - 1) if last and half == "input" else shape[at]
        if sizes is not None and not proved(sizes[index] == -1):
            size = sizes[index]
        if proved(size < 1):
            fail("cannot transform {} points: {} has shape {}", size, input, input.shape)
        shape = resized(shape, at, size // 2 + 1 if last and half == "output" else size)
    return tensor(shape, dtype)


def _one_axis(half: Half) -> Rule:
    def rule(input: Tensor, n: int | None = None, dim: int = -1, norm: Any = None) -> Tensor:
        return _transform(input, n, dim, half)

    return keywords(rule)


def _many_axes(half: Half, default: tuple[int, int] | None) -> Rule:
    def rule(input: Tensor, s: Any = None, dim: Any = default, norm: Any = None) -> Tensor:
        return _transform(input, s, dim, half)

    return keywords(rule)


fft = _one_axis("neither")
ifft = fft
rfft = _one_axis("output")
ihfft = rfft
irfft = _one_axis("input")
hfft = irfft
fft2 = _many_axes("neither", (-2, -1))
ifft2 = fft2
rfft2 = _many_axes("output", (-2, -1))
ihfft2 = rfft2
irfft2 = _many_axes("input", (-2, -1))
hfft2 = irfft2
fftn = _many_axes("neither", None)
ifftn = fftn
rfftn = _many_axes("output", None)
ihfftn = rfftn
irfftn = _many_axes("input", None)
hfftn = irfftn


@keywords
def fftshift(input: Tensor, dim: Any = None) -> Tensor:
    if given(dim):
        for axis in as_shape(dim):
            position(input, axis)
    return tensor(input.shape, input.dtype)


ifftshift = fftshift


def fftfreq(n: int, d: Any = 1.0, *, dtype: Any = None, **_: Any) -> Tensor:
    return tensor((n,), chosen(dtype, MODES.dtype))


def rfftfreq(n: int, d: Any = 1.0, *, dtype: Any = None, **_: Any) -> Tensor:
    return tensor((n // 2 + 1,), chosen(dtype, MODES.dtype))

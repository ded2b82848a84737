"""The arithmetic of sliding windows, for convolutions and pools."""

from collections.abc import Sequence
from typing import Any

from tenon import Shape, as_int, fail, fresh, is_constant, is_unknown, ntuple, proved, require

# The modes that pad a window's whole reach, so that only the stride shrinks an axis.
_SAME = ("SAME", "SAME_LOWER", "CIRCULAR", "REFLECT", "CAUSAL")


def per_axis(value: Any, count: int) -> Shape:
    """Strides or dilations, which are 1 by default."""
    if is_unknown(value):
        return ntuple(value, count)
    if value is None:
        return (1,) * count
    if not isinstance(value, int) and proved(len(value) != count):
        fail("takes one number for each of {} axes, not {}", count, tuple(value), code="invalid-argument")
    return ntuple(value, count)


def margins(padding: Any, count: int) -> Sequence[Any]:
    """For each axis the padding of both ends together, the name of a mode, or `None` if it is not known."""
    if is_unknown(padding):
        return [None] * count
    if isinstance(padding, str):
        return [padding.upper() if is_constant(padding) else None] * count
    if isinstance(padding, int):
        return [2 * padding] * count
    if not is_constant(len(padding)):
        return [None] * count
    if len(padding) != count:
        fail("takes a padding for each of {} axes, but is given {}", count, len(padding), code="invalid-argument")
    return [None if is_unknown(ends) else sum(ntuple(ends, 2)) for ends in padding]


def dilated(size: int, gap: int) -> int:
    return (size - 1) * gap + 1


def window_count(size: int, reach: int, stride: int, margin: Any) -> int:
    """How many windows fit. JAX gives an empty axis where none does, which a symbolic size is taken not to be."""
    if margin is None:
        return fresh(at_least=1)
    if isinstance(margin, str):
        if margin in _SAME:
            return (size + stride - 1) // stride
        if margin != "VALID":
            fail('has no padding "{}"', margin, code="invalid-argument")
        margin = 0
    room = size + margin - reach
    return 0 if proved(room < 0) else room // stride + 1


def window_counts(
    sizes: Shape, window: Shape, strides: Any, padding: Any, size_dilation: Any = None, window_dilation: Any = None
) -> Shape:
    count = len(window)
    steps, ends = per_axis(strides, count), margins(padding, count)
    spread, gaps = per_axis(size_dilation, count), per_axis(window_dilation, count)
    return tuple(
        [
            window_count(dilated(sizes[at], spread[at]), dilated(window[at], gaps[at]), steps[at], ends[at])
            for at in range(count)
        ]
    )


def transposed_counts(sizes: Shape, window: Shape, strides: Any, padding: Any, window_dilation: Any = None) -> Shape:
    """The sizes that `lax.conv_transpose` gives. Explicit padding is added to the dilated input."""
    count = len(window)
    steps, ends, gaps = per_axis(strides, count), margins(padding, count), per_axis(window_dilation, count)
    counts = []
    for at in range(count):
        size, step, reach = sizes[at], steps[at], dilated(window[at], gaps[at])
        if not isinstance(ends[at], str):
            counts.append(window_count(dilated(size, step), reach, 1, ends[at]))
        else:
            counts.append(size * step + (max(reach - step, 0) if ends[at] == "VALID" else 0))
    return tuple(counts)


def require_channels(x: Any, found: int, wanted: Any) -> None:
    wanted = as_int(wanted)
    require(found == wanted, "takes {} channels, but {} has shape {}", wanted, x, x.shape)

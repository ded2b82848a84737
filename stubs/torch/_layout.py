"""How a tensor lies in memory, as far as `view` cares.

`is_contiguous` is true or unknown. A contiguous tensor with its axes reordered has `dim_order`, its axes from the
outermost in memory to the innermost. An expanded one has `stretched`, its axes of stride 0.
"""

from collections.abc import Sequence
from typing import Any

from _rules.axes import are_constant
from tenon import Shape, are_ints, fail, is_constant, passed_on, prod, property_of, proved, unknown_of, with_properties


def in_order(result: Any, input: Any) -> Any:
    """`result`, which has the elements of `input` in the same order."""
    return passed_on(result, input, "is_contiguous", "contents")


def _dim_order(x: Any) -> Sequence[int] | None:
    if property_of(x, "is_contiguous"):
        return range(len(x.shape)) if is_constant(len(x.shape)) else None
    order = property_of(x, "dim_order")
    return order if are_ints(order) and are_constant(order) else None


def permuted(result: Any, input: Any, axes: Sequence[int]) -> Any:
    """`result`, whose axes are these of `input`."""
    old = _dim_order(input)
    if old is None or not are_constant(axes):
        return passed_on(result, input, "contents")
    sources = [axis % len(old) for axis in axes]
    return _ordered(result, input, [sources.index(axis) for axis in old])


def swapped(result: Any, input: Any, first: int, second: int) -> Any:
    old = _dim_order(input)
    if not old or not is_constant(first) or not is_constant(second):
        return passed_on(result, input, "contents")
    first, second = first % len(old), second % len(old)
    order = list(old)
    i, j = order.index(first), order.index(second)
    order[i], order[j] = second, first
    return _ordered(result, input, order)


def _ordered(result: Any, input: Any, order: list[int]) -> Any:
    if order == sorted(order):
        return with_properties(result, is_contiguous=True, contents=property_of(input, "contents"))
    return with_properties(result, dim_order=tuple(order), contents=property_of(input, "contents"))


def stretched(result: Any, input: Any) -> Any:
    """`result`, which is `input` expanded."""
    if property_of(input, "is_contiguous") and is_constant(len(input.shape)) and is_constant(len(result.shape)):
        padded = (1,) * (len(result.shape) - len(input.shape)) + input.shape
        if are_constant(padded):
            result = with_properties(result, stretched=tuple([at for at, size in enumerate(padded) if size == 1]))
    return passed_on(result, input, "contents")


def _breaks(x: Any) -> list[tuple[int, int]]:
    """The neighbouring axes that surely are not neighbours in memory."""
    order, flat = property_of(x, "dim_order"), property_of(x, "stretched")
    if order is None and flat is None:
        return []
    known = flat if order is None else order
    if not proved(known is not None) or not are_constant(known) or not is_constant(len(x.shape)):
        return []
    shape = x.shape
    axes = [at for at, size in enumerate(shape) if not proved(size == 1)]
    pairs = [(i, j) for i, j in zip(axes, axes[1:]) if proved(shape[i] > 1 and shape[j] > 1)]
    if order is None:
        return [(i, j) for i, j in pairs if (i in flat) != (j in flat)]
    wide = [at for at in order if proved(shape[at] > 1)]
    return [(i, j) for i, j in pairs if wide.index(j) != wide.index(i) + 1]


def require_viewable(x: Any, shape: Shape) -> None:
    for first, second in _breaks(x):
        if not is_constant(len(shape)) or proved(prod(shape) == 0):
            return
        inner = prod(x.shape[second:])
        if all(proved(prod(shape[at:]) != inner) for at in range(1, len(shape))):
            message = "cannot join axes {} and {} of {}, of shape {}, which are apart in memory"
            fixes = (("view", "reshape"), ("view_as", "reshape_as"))
            fail(message, first, second, x, x.shape, code="invalid-view", fixes=fixes)


def is_contiguous(self: Any, **options: Any) -> bool:
    if options:
        return unknown_of(bool)
    if property_of(self, "is_contiguous"):
        return True
    return False if _breaks(self) else unknown_of(bool)

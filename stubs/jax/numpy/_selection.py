"""Sorting, searching and picking elements. A `size` fixes what would depend on the data."""

from typing import Any

import numpy as np
from _rules.axes import position, require_rank, resized
from _rules.broadcasting import broadcast_operands, pass_mark
from tenon import fresh, is_unknown, proved, repeated, require, unknown

from .._dtypes import INT32, Element, element_of, index, promote, strong, strong_inexact
from .._operands import adopted, lent, make, operand, require_integers
from ._shaping import ravel


def _sorted(a: Any, axis: int | None, element: Element) -> Any:
    x = ravel(a) if axis is None else operand(a)
    position(x, 0 if axis is None else axis)
    return make(x.shape, element)


def sort(a: Any, axis: int | None = -1, **_: Any) -> Any:
    return _sorted(a, axis, element_of(a))


def argsort(a: Any, axis: int | None = -1, **options: Any) -> Any:
    return _sorted(a, axis, None if "dtype" in options else index())


def searchsorted(a: Any, v: Any, *_: Any, **__: Any) -> Any:
    require_rank(operand(a), 1)
    return make(operand(v).shape, INT32)


def digitize(x: Any, bins: Any, *_: Any, **__: Any) -> Any:
    return searchsorted(bins, x)


def nonzero(a: Any, *, size: int | None = None, fill_value: Any = None) -> tuple[Any, ...]:
    x = lent(a)
    if size is None:
        return adopted(np.nonzero(x))
    return tuple(repeated(len(x.shape), lambda _: make((size,), index())))


def flatnonzero(a: Any, *, size: int | None = None, fill_value: Any = None) -> Any:
    return nonzero(ravel(a), size=size)[0]


def argwhere(a: Any, *, size: int | None = None, fill_value: Any = None) -> Any:
    return make((fresh() if size is None else size, len(operand(a).shape)), index())


def where(condition: Any, x: Any = None, y: Any = None, /, *, size: int | None = None, fill_value: Any = None) -> Any:
    if proved(x is None and y is None):
        return nonzero(condition, size=size)
    mask, a, b = operand(condition), operand(x), operand(y)
    return pass_mark(make(broadcast_operands(mask, a, b), promote(a, b)), mask)


def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    if is_unknown(condlist) or is_unknown(choicelist):
        return unknown()
    return make(broadcast_operands(*condlist, *choicelist, default), promote(*choicelist, default))


def take(a: Any, indices: Any, axis: int | None = None, *_: Any, **__: Any) -> Any:
    x, picks = ravel(a) if axis is None else operand(a), operand(indices)
    require_integers(picks, "indices")
    at = position(x, 0 if axis is None else axis)
    return make(x.shape[:at] + picks.shape + x.shape[at + 1 :], element_of(x))


def take_along_axis(arr: Any, indices: Any, axis: int | None = -1, *_: Any, **__: Any) -> Any:
    x, picks = lent(arr), lent(indices)
    require_integers(picks, "indices")
    return adopted(np.take_along_axis(x, picks, axis), element_of(x))


def updated(arr: Any, *_: Any, **__: Any) -> Any:
    """`put`, `fill_diagonal` and their kin, which give a copy."""
    x = operand(arr)
    return make(x.shape, element_of(x))


def unique(
    ar: Any,
    return_index: bool = False,
    return_inverse: bool = False,
    return_counts: bool = False,
    axis: int | None = None,
    *,
    size: int | None = None,
    **_: Any,
) -> Any:
    whole = operand(ar)
    x = ravel(whole) if axis is None else whole
    at = position(x, 0 if axis is None else axis)
    count = fresh() if size is None else size
    results = [make(resized(x.shape, at, count), element_of(x))]
    if return_index:
        results.append(make((count,), index()))
    if return_inverse:
        results.append(make(whole.shape, index()) if axis is None else unknown())
    if return_counts:
        results.append(make((count,), index()))
    return results[0] if len(results) == 1 else tuple(results)


def bincount(x: Any, weights: Any = None, minlength: int = 0, *, length: int | None = None, **_: Any) -> Any:
    counts = np.bincount(lent(x), None if weights is None else lent(weights), minlength)
    return make(counts.shape if length is None else (length,), index() if weights is None else strong(promote(weights)))


def histogram(a: Any, bins: Any = 10, range: Any = None, weights: Any = None, density: Any = None) -> Any:
    element = strong_inexact(promote(a) if proved(weights is None) else promote(a, weights))
    return adopted(np.histogram(lent(a), bins), element)


def interp(x: Any, xp: Any, fp: Any, *_: Any, **__: Any) -> Any:
    known, values = operand(xp), operand(fp)
    require_rank(known, 1)
    message = "needs equal shapes, but {} has shape {} and {} has shape {}"
    require(known.shape == values.shape, message, known, known.shape, values, values.shape)
    return make(operand(x).shape, strong_inexact(promote(x, known, values)))

"""Sorting, searching and picking elements. Many of these sizes depend on the data."""

from typing import Any

from _rules.axes import position, require_rank, resized
from _rules.broadcasting import broadcast_operands, pass_mark
from _rules.indexing import require_index
from tenon import (
    array,
    as_shape,
    assume,
    broadcast,
    fresh,
    is_constant,
    like,
    numpy_result_type,
    prod,
    proved,
    repeated,
    require,
    shape_of,
)

from ._dtypes import BOOL, INT64
from ._numbers import promoted
from ._operands import along, flat, is_number, operand, plain


def sort(a: Any, axis: int | None = -1, *_: Any, **__: Any) -> Any:
    x, axis = along(a, axis)
    position(x, axis)
    return array(x.shape, x.dtype)


def argsort(a: Any, axis: int | None = -1, *_: Any, **__: Any) -> Any:
    x = sort(a, axis)
    return like(operand(a), x.shape, INT64)


def partition(a: Any, kth: Any, axis: int | None = -1, *_: Any, **__: Any) -> Any:
    x, axis = along(a, axis)
    at = position(x, axis)
    if is_number(kth):
        require_index(x, kth, x.shape[at])
    return array(x.shape, x.dtype)


def argpartition(a: Any, kth: Any, axis: int | None = -1, *_: Any, **__: Any) -> Any:
    return array(partition(a, kth, axis).shape, INT64)


def lexsort(keys: Any, axis: int = -1) -> Any:
    return array(shape_of(keys)[1:], INT64)


def searchsorted(a: Any, v: Any, side: Any = "left", sorter: Any = None) -> Any:
    require_rank(operand(a), 1)
    return array(shape_of(v), INT64)


def digitize(x: Any, bins: Any, right: bool = False) -> Any:
    return searchsorted(bins, x)


def _some(most: int) -> int:
    count = fresh()
    assume(count <= most)
    return count


def _index_arrays(rank: int, shape: tuple[int, ...]) -> tuple[Any, ...]:
    return tuple(repeated(rank, lambda _: array(shape, INT64)))


def nonzero(a: Any) -> tuple[Any, ...]:
    shape = operand(a).shape
    return _index_arrays(len(shape), (_some(prod(shape)),))


def flatnonzero(a: Any) -> Any:
    return nonzero(flat(a))[0]


def argwhere(a: Any) -> Any:
    return array((fresh(), operand(a).ndim), INT64)


def where(condition: Any, /, *choices: Any) -> Any:
    if len(choices) == 0:
        return nonzero(condition)
    operands = [plain(value) for value in choices]
    return pass_mark(array(broadcast_operands(condition, *operands), promoted(*operands)), condition)


def select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    choices = [*map(plain, choicelist), default]
    return array(broadcast_operands(*condlist, *choices), numpy_result_type(*choices))


def choose(a: Any, choices: Any, out: Any = None, mode: Any = "raise") -> Any:
    return array(broadcast_operands(a, *choices), numpy_result_type(*choices))


def take(a: Any, indices: Any, axis: int | None = None, out: Any = None, mode: Any = "raise") -> Any:
    x, axis = along(a, axis)
    at = position(x, axis)
    if is_number(indices) and proved(mode == "raise"):
        require_index(x, indices, x.shape[at])
    return like(x, x.shape[:at] + shape_of(indices) + x.shape[at + 1 :])


def take_along_axis(arr: Any, indices: Any, axis: int | None = -1) -> Any:
    (x, axis), picks = along(arr, axis), operand(indices)
    message = "needs as many axes in both, but {} has shape {} and {} has shape {}"
    require(len(x.shape) == len(picks.shape), message, x, x.shape, picks, picks.shape)
    return like(x, broadcast(resized(x.shape, position(x, axis), 1), picks.shape))


def compress(condition: Any, a: Any, axis: int | None = None, out: Any = None) -> Any:
    x, axis = along(a, axis)
    return like(x, resized(x.shape, position(x, axis), fresh()))


def extract(condition: Any, arr: Any) -> Any:
    return compress(condition, arr)


def unique(
    ar: Any,
    return_index: bool = False,
    return_inverse: bool = False,
    return_counts: bool = False,
    axis: int | None = None,
    **_: Any,
) -> Any:
    x, along_axis = along(ar, axis)
    at = position(x, along_axis)
    count = _some(x.shape[at])
    results = [array(resized(x.shape, at, count), x.dtype)]
    if return_index:
        results.append(array((count,), INT64))
    if return_inverse:
        results.append(array(shape_of(ar) if axis is None else (x.shape[at],), INT64))
    if return_counts:
        results.append(array((count,), INT64))
    return results[0] if len(results) == 1 else tuple(results)


def isin(element: Any, test_elements: Any, *_: Any, **__: Any) -> Any:
    return array(shape_of(element), BOOL)


def union1d(ar1: Any, ar2: Any, assume_unique: bool = False) -> Any:
    return array((fresh(),), numpy_result_type(operand(ar1), operand(ar2)))


def intersect1d(ar1: Any, ar2: Any, assume_unique: bool = False, return_indices: bool = False) -> Any:
    common = union1d(ar1, ar2)
    return (common, *_index_arrays(2, common.shape)) if return_indices else common


def setdiff1d(ar1: Any, ar2: Any, assume_unique: bool = False) -> Any:
    return array((fresh(),), operand(ar1).dtype)


def unravel_index(indices: Any, shape: Any, order: Any = "C") -> tuple[Any, ...]:
    return _index_arrays(len(as_shape(shape)), shape_of(indices))


def ravel_multi_index(multi_index: Any, dims: Any, *_: Any, **__: Any) -> Any:
    return array(broadcast_operands(*multi_index), INT64)


def diag_indices(n: int, ndim: int = 2) -> tuple[Any, ...]:
    return _index_arrays(ndim, (n,))


def tril_indices(n: int, k: int = 0, m: int | None = None) -> tuple[Any, ...]:
    columns = n if m is None else m
    if proved(columns == n) and is_constant(k) and k in (0, -1):
        return _index_arrays(2, (n * (n + 1 + 2 * k) // 2,))
    if not (is_constant(n) and is_constant(k) and is_constant(columns)):
        return _index_arrays(2, (fresh(),))
    return _index_arrays(2, (sum(min(max(row + k + 1, 0), columns) for row in range(n)),))


def triu_indices(n: int, k: int = 0, m: int | None = None) -> tuple[Any, ...]:
    return tril_indices(n if m is None else m, -k, n)


def tril_indices_from(arr: Any, k: int = 0) -> tuple[Any, ...]:
    return tril_indices(shape_of(arr)[0], k, shape_of(arr)[1])


def triu_indices_from(arr: Any, k: int = 0) -> tuple[Any, ...]:
    return triu_indices(shape_of(arr)[0], k, shape_of(arr)[1])


def diag_indices_from(arr: Any) -> tuple[Any, ...]:
    return diag_indices(shape_of(arr)[0], len(shape_of(arr)))

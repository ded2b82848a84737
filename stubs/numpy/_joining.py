"""Joining arrays, splitting them, and adding or removing slices."""

from typing import Any

from _rules.axes import are_constant, move_axes, position, require_min_rank, resized
from _rules.broadcasting import require_expands
from _rules.indexing import require_index, slice_length
from _rules.joining import concatenated_shape, stacked_shape
from tenon import (
    array,
    dtype_kind,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    numpy_result_type,
    prod,
    proved,
    repeated,
    require,
    shape_of,
    unknown,
)

from ._creation import slice_range
from ._dtypes import to_dtype
from ._operands import along, are_numbers, flat, is_number, is_sequence, operand, with_rank
from ._shaping import with_three_axes


def concatenate(arrays: Any, /, axis: Any = 0, out: Any = None, *, dtype: Any = None, **_: Any) -> Any:
    if is_unknown(arrays) or is_unknown(axis):
        return array(fresh_shape(), to_dtype(dtype))
    if axis is not None and not isinstance(axis, int) and proved(len(shape_of(axis)) > 0):
        fail("takes its arrays in one list or tuple, but is given {} as the axis", axis, code="invalid-argument")
    parts = [flat(part) if axis is None else operand(part) for part in arrays]
    return array(concatenated_shape(parts, 0 if axis is None else axis), to_dtype(dtype, numpy_result_type(parts)))


def stack(arrays: Any, axis: int = 0, out: Any = None, *, dtype: Any = None, **_: Any) -> Any:
    if is_unknown(arrays):
        return array(fresh_shape(), to_dtype(dtype))
    parts = [operand(part) for part in arrays]
    return array(stacked_shape(parts, axis), to_dtype(dtype, numpy_result_type(parts)))


def _joiner(convert: Any, axis: int) -> Any:
    def rule(tup: Any, *, dtype: Any = None, casting: Any = "same_kind") -> Any:
        return concatenate(tup if is_unknown(tup) else [convert(part) for part in tup], axis, dtype=dtype)

    return rule


def _as_columns(value: Any) -> Any:
    x = operand(value)
    return like(x, (prod(x.shape), 1)) if proved(len(x.shape) < 2) else with_rank(x, 2)


vstack = _joiner(lambda part: with_rank(part, 2), 0)
dstack = _joiner(with_three_axes, 2)
column_stack = _joiner(_as_columns, 1)


def hstack(tup: Any, *, dtype: Any = None, casting: Any = "same_kind") -> Any:
    if is_unknown(tup):
        return concatenate(tup, dtype=dtype)
    parts = [with_rank(part, 1) for part in tup]
    for part in parts if is_constant(len(parts)) else parts[:1]:
        if proved(len(part.shape) == 1):
            return concatenate(parts, 0, dtype=dtype)
        if proved(len(part.shape) > 1):
            return concatenate(parts, 1, dtype=dtype)
    return array(fresh_shape(), to_dtype(dtype, numpy_result_type(parts)))


def block(arrays: Any) -> Any:
    depth, leaf = 0, arrays
    while proved(isinstance(leaf, list)) and is_constant(len(leaf)) and len(leaf) > 0:
        depth, leaf = depth + 1, leaf[0]
    if is_unknown(leaf) or isinstance(leaf, list):
        return array(fresh_shape())

    def join(level: Any, axis: int) -> Any:
        if axis == 0:
            return with_rank(level, depth)
        parts = [join(item, axis + 1) for item in level]
        rank = max(len(part.shape) for part in parts)
        return concatenate([with_rank(part, rank) for part in parts], axis)

    return join(arrays, -depth)


class _Concatenator:
    """`r_` and `c_`."""

    def __init__(self, convert: Any, axis: int) -> None:
        self.convert = convert
        self.axis = axis

    def __getitem__(self, key: Any) -> Any:
        items = key if proved(isinstance(key, tuple)) else (key,)
        if is_unknown(key) or not is_constant(len(items)) or proved(isinstance(items[0], str)):
            return unknown()
        parts = [slice_range(item) if proved(isinstance(item, slice)) else item for item in items]
        dtype = numpy_result_type(*parts)
        return concatenate([self.convert(part) for part in parts], self.axis, dtype=dtype)


r_ = _Concatenator(lambda part: with_rank(part, 1), 0)
c_ = _Concatenator(_as_columns, -1)


def append(arr: Any, values: Any, axis: int | None = None) -> Any:
    return concatenate((arr, values), axis)


def array_split(ary: Any, indices_or_sections: Any, axis: int = 0) -> list[Any]:
    x, cuts = operand(ary), indices_or_sections
    at = position(x, axis)
    length = x.shape[at]

    def piece(size: int) -> Any:
        return like(x, resized(x.shape, at, size))

    if is_number(cuts):
        count = int(cuts)
        require(count > 0, "cannot make {} parts", count, code="invalid-argument")
        if proved(length % count == 0):
            return repeated(count, lambda _: piece(length // count))
        return [piece((length + count - 1 - index) // count) for index in range(count)]
    if is_sequence(cuts) and is_constant(len(cuts)):
        bounds = [None, *cuts, None]
        return [piece(slice_length(length, slice(start, stop), "numpy")) for start, stop in zip(bounds, bounds[1:])]
    count = shape_of(cuts)[0] + 1 if proved(len(shape_of(cuts)) == 1) else fresh(at_least=1)
    return [piece(fresh()) for _ in range(count)]


def split(ary: Any, indices_or_sections: Any, axis: int = 0) -> list[Any]:
    x = operand(ary)
    if is_number(indices_or_sections) and not proved(indices_or_sections == 0):
        count, length = int(indices_or_sections), x.shape[position(x, axis)]
        message = "cannot make {} equal parts of an axis of size {}: {} has shape {}"
        require(length % count == 0, message, count, length, x, x.shape)
    return array_split(x, indices_or_sections, axis)


def hsplit(ary: Any, indices_or_sections: Any) -> list[Any]:
    x = operand(ary)
    return split(x, indices_or_sections, 1 if len(x.shape) > 1 else 0)


def vsplit(ary: Any, indices_or_sections: Any) -> list[Any]:
    x = operand(ary)
    require_min_rank(x, 2)
    return split(x, indices_or_sections, 0)


def dsplit(ary: Any, indices_or_sections: Any) -> list[Any]:
    return split(ary, indices_or_sections, 2)


def unstack(x: Any, /, *, axis: int = 0) -> tuple[Any, ...]:
    x = operand(x)
    at = position(x, axis)
    return tuple(repeated(x.shape[at], lambda _: like(x, resized(x.shape, at))))


def _count_deleted(x: Any, length: int, obj: Any) -> int | None:
    if is_number(obj):
        require_index(x, obj, length)
        return 1
    if proved(isinstance(obj, slice)):
        return slice_length(length, obj, "numpy")
    if are_numbers(obj) and are_constant(obj):
        require_index(x, min(obj), length)
        require_index(x, max(obj), length)
        if is_constant(length):
            return len({index % length for index in obj})
        return len(set(obj)) if min(obj) >= 0 or max(obj) < 0 else None
    return 1 if proved(shape_of(obj) == ()) else None


def delete(arr: Any, obj: Any, axis: int | None = None) -> Any:
    x, axis = along(arr, axis)
    at = position(x, axis)
    count = _count_deleted(x, x.shape[at], obj)
    return like(x, resized(x.shape, at, fresh() if count is None else x.shape[at] - count))


def insert(arr: Any, obj: Any, values: Any, axis: int | None = None) -> Any:
    x, axis = along(arr, axis)
    at = position(x, axis)
    places = fresh_shape() if proved(isinstance(obj, slice)) else shape_of(obj)
    if is_number(obj):
        message = "inserts at {} on an axis of size {}: {} has shape {}"
        require(abs(obj) <= x.shape[at], message, obj, x.shape[at], x, x.shape, code="index-out-of-range")
    if proved(prod(places) == 1) and is_constant(len(x.shape)):
        # At one place go as many slices as there are values, which a lone integer counts along their first axis.
        added = with_rank(values, len(x.shape))
        if proved(places == ()):
            added = move_axes(added, 0, at)
        count = added.shape[at]
        if proved(len(added.shape) == len(x.shape)):
            require_expands(added, resized(x.shape, at, count))
    elif proved(len(places) == 1 and places[0] > 1) and dtype_kind(numpy_result_type(obj)) == "int":
        count = places[0]
    else:
        count = fresh()
    return like(x, resized(x.shape, at, x.shape[at] + count))

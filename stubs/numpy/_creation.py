"""Making arrays."""

import math
from typing import Any

from _rules.axes import position
from _rules.broadcasting import broadcast_operands, require_expands
from _rules.nesting import plain_data, require_regular
from _rules.reshaping import require_sizes, require_whole
from tenon import (
    array,
    as_int,
    as_shape,
    dtype_kind,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_marked,
    is_unknown,
    mark,
    numpy_result_type,
    presumed,
    prod,
    proved,
    repeated,
    require,
    shape_of,
    unknown,
)

from ._dtypes import FLOAT64, INT64, double, inexact, to_dtype
from ._operands import is_number, is_sequence, operand, with_rank


def asarray(a: Any, dtype: Any = None, order: Any = None, **_: Any) -> Any:
    a, wanted = plain_data(a), to_dtype(dtype)
    if not proved(dtype is None) and dtype_kind(wanted) is None and is_sequence(a):
        # Objects and records may be sequences themselves, even of different lengths.
        return array((len(a),) if proved(len(a) == 0) or is_number(a[0]) else (len(a), *fresh_shape()))
    require_regular(a)
    x = operand(a)
    result = array(x.shape, to_dtype(dtype, x.dtype))
    return mark(result) if is_marked(x) else result


def new_array(object: Any, dtype: Any = None, *, ndmin: int = 0, **_: Any) -> Any:
    return with_rank(asarray(object, dtype), ndmin)


def ascontiguousarray(a: Any, dtype: Any = None, **_: Any) -> Any:
    x = asarray(a, dtype)
    return array((1,), x.dtype) if proved(len(x.shape) == 0) else x


def _names_objects(dtype: Any) -> bool:
    """Whether `dtype` asks for objects or records."""
    if is_unknown(dtype) or dtype is None:
        return False
    return dtype is object or isinstance(dtype, list) or (is_constant(dtype) and dtype in ("O", "object"))


def zeros(shape: Any, dtype: Any = None, order: Any = "C", **_: Any) -> Any:
    if is_constant(dtype) and isinstance(dtype, int):
        fail("takes its sizes as one tuple, but is given {} as the dtype", dtype, code="invalid-argument")
    require_whole(shape)
    sizes = as_shape(shape)
    require_sizes(sizes)
    if proved(_names_objects(dtype)):
        return unknown("makes an array whose elements may have shapes of their own")
    return array(sizes, to_dtype(dtype, FLOAT64))


def full(shape: Any, fill_value: Any, dtype: Any = None, order: Any = "C", **_: Any) -> Any:
    if proved(_names_objects(dtype)):
        return zeros(shape, dtype)
    result = zeros(shape, to_dtype(dtype, numpy_result_type(fill_value)))
    if not is_unknown(fill_value) and proved(len(shape_of(fill_value)) <= len(result.shape)):
        require_expands(fill_value, result.shape)
    return result


def zeros_like(a: Any, dtype: Any = None, order: Any = "K", subok: bool = True, shape: Any = None, **_: Any) -> Any:
    x = operand(a)
    return array(x.shape if shape is None else as_shape(shape), to_dtype(dtype, x.dtype))


def full_like(a: Any, fill_value: Any, *args: Any, **kwargs: Any) -> Any:
    result = zeros_like(a, *args, **kwargs)
    return full(result.shape, fill_value, result.dtype)


def eye(N: int, M: int | None = None, k: int = 0, dtype: Any = None, *_: Any, **__: Any) -> Any:
    return zeros((N, N if M is None else M), dtype)


def identity(n: int, dtype: Any = None, **_: Any) -> Any:
    return zeros((n, n), dtype)


def range_length(start: Any, stop: Any, step: Any) -> int:
    if proved(step == 0):
        fail("cannot take a step of 0", code="invalid-argument")
    bounds = (start, stop, step)
    if all(is_constant(bound) for bound in bounds):
        return max(math.ceil((stop - start) / step), 0)
    if not all(is_unknown(bound) or proved(isinstance(bound, int)) for bound in bounds) or is_unknown(step):
        return fresh()
    span = as_int(stop) - as_int(start)
    if proved(step < 0):
        span, step = -span, -step
    elif not proved(step > 0):
        return fresh()
    return 0 if proved(span <= 0) else (span + step - 1) // step


def arange(start: Any = 0, stop: Any = None, step: Any = None, dtype: Any = None, **_: Any) -> Any:
    if proved(stop is None):
        start, stop = 0, start
    if proved(step is None):
        step = 1
    promoted = numpy_result_type(INT64, start, stop, step)
    return array((range_length(start, stop, step),), to_dtype(dtype, promoted))


def _spaced(start: Any, stop: Any, num: int, dtype: Any, axis: int) -> Any:
    # Bounds that are not known to be arrays are numbers nearly always, and the result is of no use without that.
    known = [bound for bound in (start, stop) if not (is_unknown(bound) and presumed())]
    ends = array(broadcast_operands(0, *known), inexact(numpy_result_type(start, stop)))
    at = position(ends, axis, 1)
    return zeros((*ends.shape[:at], num, *ends.shape[at:]), to_dtype(dtype, ends.dtype))


def linspace(
    start: Any,
    stop: Any,
    num: int = 50,
    endpoint: bool = True,
    retstep: bool = False,
    dtype: Any = None,
    axis: int = 0,
    **_: Any,
) -> Any:
    result = _spaced(start, stop, num, dtype, axis)
    return (result, array(broadcast_operands(start, stop))) if retstep else result


def logspace(
    start: Any, stop: Any, num: int = 50, endpoint: bool = True, base: Any = 10.0, dtype: Any = None, axis: int = 0
) -> Any:
    return _spaced(start, stop, num, dtype, axis) if is_number(base) else array(fresh_shape())


def geomspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True, dtype: Any = None, axis: int = 0) -> Any:
    return _spaced(start, stop, num, to_dtype(dtype, double(numpy_result_type(start, stop))), axis)


def meshgrid(*xi: Any, copy: bool = True, sparse: bool = False, indexing: str = "xy") -> Any:
    if not is_constant(len(xi)):
        return tuple(repeated(len(xi), lambda _: array(fresh_shape(len(xi)))))
    vectors = [operand(x) for x in xi]
    order = list(range(len(xi)))
    if indexing == "xy" and len(xi) > 1:
        order[0], order[1] = 1, 0
    return tuple(
        array([1 if sparse and at != own else prod(vectors[at].shape) for at in order], vector.dtype)
        for own, vector in enumerate(vectors)
    )


def indices(dimensions: Any, dtype: Any = None, sparse: bool = False) -> Any:
    shape = as_shape(dimensions)
    if sparse:
        return meshgrid(*[array((size,), to_dtype(dtype, INT64)) for size in shape], sparse=True, indexing="ij")
    return array((len(shape), *shape), to_dtype(dtype, INT64))


def ix_(*args: Any) -> Any:
    def positions(x: Any) -> Any:
        kind = dtype_kind(x.dtype)
        return array((fresh(),), INT64 if kind == "bool" else None) if kind in ("bool", None) else x

    return meshgrid(*[positions(operand(vector)) for vector in args], sparse=True, indexing="ij")


def slice_range(item: slice) -> Any:
    """The array that a slice stands for in `r_` and `mgrid`. An imaginary step is a number of points."""
    if proved(isinstance(item.step, complex)):
        return array((int(abs(item.step)) if is_constant(item.step) else fresh(),), FLOAT64)
    return arange(0 if proved(item.start is None) else item.start, item.stop, item.step)


class _Grid:
    def __init__(self, *, sparse: bool) -> None:
        self.sparse = sparse

    def __getitem__(self, key: Any) -> Any:
        if is_unknown(key) or (isinstance(key, tuple) and not is_constant(len(key))):
            return unknown()
        if isinstance(key, slice):
            return slice_range(key)
        vectors = [slice_range(item) for item in key]
        return indices([vector.shape[0] for vector in vectors], numpy_result_type(vectors), self.sparse)


mgrid = _Grid(sparse=False)
ogrid = _Grid(sparse=True)


def vander(x: Any, N: int | None = None, increasing: bool = False) -> Any:
    x = operand(x)
    require(len(x.shape) == 1, "takes a vector, but {} has shape {}", x, x.shape)
    return array((x.shape[0], x.shape[0] if N is None else N), numpy_result_type(x, INT64))


def window(M: int, *_: Any, **__: Any) -> Any:
    return array((M,), FLOAT64)


def fromiter(iter: Any, dtype: Any, count: int = -1, **_: Any) -> Any:
    items = frombuffer(None, to_dtype(dtype), len(list(iter)) if proved(count < 0) else count)
    # A dtype may have a shape of its own.
    return items if dtype_kind(items.dtype) is not None else array((*items.shape, *fresh_shape()))


def frombuffer(buffer: Any, dtype: Any = None, count: int = -1, *_: Any, **__: Any) -> Any:
    return array((count if proved(count >= 0) else fresh(),), to_dtype(dtype, FLOAT64))


def fromfunction(function: Any, shape: Any, *, dtype: Any = float, **kwargs: Any) -> Any:
    return function(*indices(shape, dtype), **kwargs)

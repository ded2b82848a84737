"""Differences, convolution, interpolation, histograms, covariance and polynomials."""

from typing import Any

from _rules.axes import position, reduced_shape, require_rank, resized
from tenon import (
    array,
    as_shape,
    assume,
    broadcast,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    numpy_result_type,
    proved,
    require,
    shape_of,
    unknown,
)

from ._dtypes import FLOAT64, INT64, UNKNOWN, double, inexact, to_dtype
from ._operands import flat, is_number, is_sequence, operand


def _require_paired(a: Any, b: Any) -> None:
    require(len(a.shape) >= 1 and len(b.shape) >= 1, "takes arrays, but has shapes {} and {}", a.shape, b.shape)
    message = "needs equal lengths, but {} has shape {} and {} has shape {}"
    require(a.shape[0] == b.shape[0], message, a, a.shape, b, b.shape)


def diff(a: Any, n: int = 1, axis: int = -1, prepend: Any = None, append: Any = None) -> Any:
    x = operand(a)
    at = position(x, axis)
    ends = [] if proved(n == 0) else [operand(end) for end in (prepend, append) if not proved(end is None)]
    length = x.shape[at]
    for end in ends:
        length += 1 if proved(len(end.shape) == 0) else end.shape[at] if proved(len(end.shape) > at) else fresh()
    return array(resized(x.shape, at, max(length - n, 0)), numpy_result_type(x, *ends))


def gradient(f: Any, *varargs: Any, axis: Any = None, edge_order: int = 1) -> Any:
    x = operand(f)
    count = len(x.shape) if axis is None else len(as_shape(axis))
    if not is_constant(count):
        return unknown()
    if axis is not None:
        reduced_shape(x, axis)
    slope = array(x.shape, inexact(x.dtype))
    return slope if count == 1 else (slope,) * count


def trapezoid(y: Any, x: Any = None, dx: Any = 1.0, axis: int = -1) -> Any:
    y = operand(y)
    if not proved(x is None) and not proved(len(shape_of(x)) == 1):
        return array(fresh_shape())
    dtype = inexact(numpy_result_type(y, dx if proved(x is None) else x))
    return array(reduced_shape(y, axis), dtype)


def convolve(a: Any, v: Any, mode: Any = "full") -> Any:
    a, v = operand(a), operand(v)
    for x in (a, v):
        require(len(x.shape) <= 1, "takes vectors, but {} has shape {}", x, x.shape)
    m, n = flat(a).shape[0], flat(v).shape[0]
    lengths = {"full": m + n - 1, "same": max(m, n), "valid": max(m, n) - min(m, n) + 1}
    return array((lengths[mode] if is_constant(mode) and mode in lengths else fresh(),), numpy_result_type(a, v))


def correlate(a: Any, v: Any, mode: Any = "valid") -> Any:
    return convolve(a, v, mode)


def interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None) -> Any:
    xp, fp = operand(xp), operand(fp)
    require_rank(xp, 1)
    require_rank(fp, 1)
    _require_paired(xp, fp)
    return array(shape_of(x), double(fp.dtype))


def bincount(x: Any, /, weights: Any = None, minlength: int = 0) -> Any:
    x = operand(x)
    require_rank(x, 1)
    if proved(weights is not None):
        _require_paired(x, operand(weights))
    count = fresh()
    assume(count >= minlength)
    return array((count,), INT64 if weights is None else FLOAT64)


def _bin_count(bins: Any) -> int:
    if is_number(bins):
        return bins
    return shape_of(bins)[0] - 1 if not is_unknown(bins) and proved(len(shape_of(bins)) == 1) else fresh(at_least=1)


def histogram_bin_edges(a: Any, bins: Any = 10, range: Any = None, weights: Any = None) -> Any:
    dtype = inexact(operand(a).dtype) if is_number(bins) and proved(range is None) else UNKNOWN
    return array((_bin_count(bins) + 1,), dtype)


def histogram(a: Any, bins: Any = 10, range: Any = None, density: Any = None, weights: Any = None) -> tuple[Any, Any]:
    edges = histogram_bin_edges(a, bins, range)
    return array((edges.shape[0] - 1,), INT64 if proved(weights is None and not density) else UNKNOWN), edges


def histogram2d(x: Any, y: Any, bins: Any = 10, *_: Any, **__: Any) -> tuple[Any, Any, Any]:
    _require_paired(operand(x), operand(y))
    if is_sequence(bins) and proved(len(bins) == 2):
        rows, columns = _bin_count(bins[0]), _bin_count(bins[1])
    else:
        rows, columns = (bins, bins) if is_number(bins) else (fresh(at_least=1), fresh(at_least=1))
    return array((rows, columns), FLOAT64), array((rows + 1,)), array((columns + 1,))


def cov(m: Any, y: Any = None, rowvar: bool = True, *_: Any, dtype: Any = None, **__: Any) -> Any:
    parts = [operand(m)] if proved(y is None) else [operand(m), operand(y)]
    dtype = to_dtype(dtype, double(numpy_result_type(parts)))
    count = 0
    for x in parts:
        require(len(x.shape) <= 2, "takes a vector or a matrix, but {} has shape {}", x, x.shape)
        if not is_constant(len(x.shape)) or (not proved(rowvar) and proved(x.shape[:-1] == (1,))):
            return array(fresh_shape(), dtype)
        count += 1 if len(x.shape) < 2 else x.shape[0 if rowvar else 1]
    return array(() if count == 1 else (count, count), dtype)


def polyfit(x: Any, y: Any, deg: int, rcond: Any = None, full: bool = False, w: Any = None, cov: Any = False) -> Any:
    x, y = operand(x), operand(y)
    require_rank(x, 1)
    _require_paired(x, y)
    return unknown() if full or cov else array((deg + 1, *y.shape[1:]))


def polyval(p: Any, x: Any) -> Any:
    return array(broadcast(shape_of(p)[1:], shape_of(x)))

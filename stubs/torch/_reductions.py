"""Reductions and scans. Several names here hide Python's own."""

from typing import Any

from _rules.axes import are_constant, positions, reduce, require_min_rank, require_rank, resized
from tenon import (
    DType,
    Shape,
    as_shape,
    broadcast,
    dtype_name,
    fail,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
    shape_of,
    tensor,
    torch_result_type,
    unknown,
    unknown_of,
)
from tenon import prod as product

from ._arguments import Rule, dim_position, dim_size, given, is_scalar, keywords, known_tensor, several, with_size
from ._dtypes import int64
from ._mistakes import warn_of_single_score
from ._pointwise import promoting
from ._promotion import BOOL, UNKNOWN, chosen, floating, real_of, require_floats, widened
from ._results import MinMax, ValuesIndices
from ._tensor import Tensor


def reduced(input: Tensor, dim: Any, keepdim: bool, dtype: DType) -> Tensor:
    """An empty `dim` stands for every axis, and a 0-d tensor can be reduced."""
    if is_unknown(dim):
        return tensor(fresh_shape(len(input.shape)) if proved(keepdim) else fresh_shape(), dtype)
    if isinstance(dim, (tuple, list)) and proved(len(dim) == 0):
        dim = None
    if dim is not None and is_scalar(input):
        found = [dim_position(input, axis) for axis in as_shape(dim)]
        require(len(found) == 1, "is given axis {} twice", 0, code="invalid-argument")
        dim = None
    return reduce(input, dim, keepdim, dtype)


def _picked(input: Tensor, dim: Any, keepdim: bool, dtype: DType) -> Tensor:
    """A reduction that picks an element, so that there has to be one."""
    result = reduced(input, dim, keepdim, dtype)
    if proved(product(input.shape) == 0) and not is_unknown(dim):
        sizes = input.shape if dim is None else [dim_size(input, axis) for axis in as_shape(dim)]
        if proved(product(sizes) == 0):
            fail("has no element to pick: {} has shape {}", input, input.shape)
    return result


@keywords
def sum(input: Tensor, dim: Any = None, keepdim: bool = False, *, dtype: Any = None) -> Tensor:
    return reduced(input, dim, keepdim, chosen(dtype, widened(input.dtype)))


nansum = sum
prod = sum


@keywords
def mean(input: Tensor, dim: Any = None, keepdim: bool = False, *, dtype: Any = None) -> Tensor:
    if dtype is None:
        require_floats(input)
    return reduced(input, dim, keepdim, chosen(dtype, input.dtype))


nanmean = mean


@keywords
def logsumexp(input: Tensor, dim: Any, keepdim: bool = False) -> Tensor:
    return reduced(input, dim, keepdim, floating(input.dtype))


@keywords
def all(input: Tensor, dim: Any = None, keepdim: bool = False) -> Tensor:
    dtype = input.dtype if dtype_name(input.dtype) in ("uint8", None) else BOOL
    if given(dim) and isinstance(dim, (tuple, list)) and proved(len(dim) == 0):
        return tensor(input.shape, dtype)
    return reduced(input, dim, keepdim, dtype)


any = all


@keywords
def count_nonzero(input: Tensor, dim: Any = None) -> Tensor:
    return reduced(input, dim, False, int64)


@keywords
def amax(input: Tensor, dim: Any = None, keepdim: bool = False) -> Tensor:
    return _picked(input, dim, keepdim, input.dtype)


amin = amax


@keywords
def aminmax(input: Tensor, *, dim: int | None = None, keepdim: bool = False) -> MinMax:
    return MinMax(_picked(input, dim, keepdim, input.dtype), _picked(input, dim, keepdim, input.dtype))


@keywords
def argmax(input: Tensor, dim: int | None = None, keepdim: bool = False) -> Tensor:
    warn_of_single_score(input, dim, "0", ".gt({threshold}).long()" + ("" if proved(keepdim) else ".squeeze(-1)"))
    # Not marked: with `keepdim`, comparing it to a vector of labels is a classic mistake.
    return tensor(_picked(input, dim, keepdim, int64).shape, int64)


@keywords
def argmin(input: Tensor, dim: int | None = None, keepdim: bool = False) -> Tensor:
    warn_of_single_score(input, dim, "0")
    return tensor(_picked(input, dim, keepdim, int64).shape, int64)


@keywords
def mode(input: Tensor, dim: int = -1, keepdim: bool = False) -> ValuesIndices:
    return ValuesIndices(_picked(input, dim, keepdim, input.dtype), reduced(input, dim, keepdim, int64))


@keywords
def max(input: Tensor, second: Any = None, keepdim: bool = False, *, dim: int | None = None, other: Any = None) -> Any:
    if is_unknown(second):
        return unknown("is given something that may be an axis or a tensor")
    if known_tensor(second):
        return promoting(input, second)
    if is_unknown(other) or other is not None:
        return promoting(input, other)
    if second is None and dim is None:
        return _picked(input, None, False, input.dtype)
    return mode(input, dim if second is None else second, keepdim)


min = max


@keywords
def median(input: Tensor, dim: int | None = None, keepdim: bool = False) -> Any:
    return tensor((), input.dtype) if dim is None else mode(input, dim, keepdim)


nanmedian = median


@keywords
def kthvalue(input: Tensor, k: int, dim: int = -1, keepdim: bool = False) -> ValuesIndices:
    message = "cannot pick element {} along axis {}: {} has shape {}"
    require(k >= 1 and k <= dim_size(input, dim), message, k, dim, input, input.shape)
    return mode(input, dim, keepdim)


@keywords
def quantile(
    input: Tensor, q: Any, dim: int | None = None, keepdim: bool = False, *, interpolation: Any = None
) -> Tensor:
    levels = shape_of(q)
    if known_tensor(q):
        require(len(levels) <= 1, "takes a 0-d or 1-d `q`, but {} has shape {}", q, levels)
    return tensor(levels + reduced(input, dim, keepdim, input.dtype).shape, input.dtype)


nanquantile = quantile


@keywords
def var(input: Tensor, dim: Any = None, unbiased: Any = True, keepdim: bool = False, *, correction: Any = 1) -> Tensor:
    require_floats(input)
    # `var(x, False)` sets `unbiased`.
    return reduced(input, None if given(dim) and isinstance(dim, bool) else dim, keepdim, real_of(input.dtype))


std = var


def var_mean(input: Tensor, *args: Any, **options: Any) -> tuple[Tensor, Tensor]:
    spread = var(input, *args, **options)
    return spread, tensor(spread.shape, input.dtype)


std_mean = var_mean


@keywords
def norm(input: Tensor, p: Any = "fro", dim: Any = None, keepdim: bool = False, dtype: Any = None) -> Tensor:
    if dtype is None:
        require_floats(input)
    if is_constant(p) and p == "nuc" and dim is None:
        require_rank(input, 2)
    return reduced(input, dim, keepdim, real_of(chosen(dtype, input.dtype)))


def dist(input: Tensor, other: Tensor, p: Any = 2) -> Tensor:
    broadcast(input.shape, other.shape)
    return tensor((), real_of(torch_result_type(input, other)))


@keywords
def renorm(input: Tensor, p: Any, dim: int, maxnorm: Any) -> Tensor:
    require_min_rank(input, 2)
    return logcumsumexp(input, dim)


def equal(input: Any, other: Any) -> bool:
    return unknown_of(bool)


def allclose(input: Tensor, other: Tensor, *_settings: Any, **_: Any) -> bool:
    broadcast(input.shape, other.shape)
    return unknown_of(bool)


@keywords
def cumsum(input: Tensor, dim: int, *, dtype: Any = None) -> Tensor:
    dim_position(input, dim)
    return tensor(input.shape, chosen(dtype, widened(input.dtype)))


cumprod = cumsum


@keywords
def logcumsumexp(input: Tensor, dim: int) -> Tensor:
    dim_position(input, dim)
    return tensor(input.shape, input.dtype)


@keywords
def cummax(input: Tensor, dim: int) -> ValuesIndices:
    return ValuesIndices(logcumsumexp(input, dim), tensor(input.shape, int64))


cummin = cummax


def _intervals(x: Tensor, dim: int) -> Shape:
    require_min_rank(x, 1)
    count = dim_size(x, dim)
    return with_size(x, dim, 0 if proved(count == 0) else count - 1)


def _integral(cumulative: bool) -> Rule:
    def rule(y: Tensor, x: Tensor | None = None, *, dx: Any = None, dim: int = -1) -> Tensor:
        shape = _intervals(y, dim)
        at = dim_position(y, dim)
        if x is not None and proved(len(x.shape) == 1):
            message = "needs a point for each of {} values, but {} has shape {}"
            require(x.shape[0] == y.shape[at], message, y.shape[at], x, x.shape)
        elif x is not None and proved(len(x.shape) >= len(y.shape)):
            shape = broadcast(shape, _intervals(x, at))
        elif x is not None and proved(len(x.shape) >= len(y.shape) - at):
            shape = broadcast(shape, _intervals(x, at - len(y.shape)))
        dtype = floating(y.dtype if x is None else torch_result_type(y, x))
        return tensor(shape if cumulative else resized(shape, at), dtype)

    return keywords(rule)


trapezoid = _integral(cumulative=False)
trapz = trapezoid
cumulative_trapezoid = _integral(cumulative=True)


@keywords
def diff(
    input: Tensor, n: int = 1, dim: int = -1, prepend: Tensor | None = None, append: Tensor | None = None
) -> Tensor:
    require_min_rank(input, 1)
    if proved(n == 0):
        return tensor(input.shape, input.dtype)
    at = dim_position(input, dim)
    size, dtype = input.shape[at], input.dtype
    for extra in (prepend, append):
        if extra is not None:
            message = "needs shapes that differ only on axis {}, but {} has shape {} and {} has shape {}"
            fits = len(extra.shape) == len(input.shape) and resized(extra.shape, at) == resized(input.shape, at)
            require(fits, message, dim, input, input.shape, extra, extra.shape)
            size, dtype = size + extra.shape[at], torch_result_type(dtype, extra)
    return tensor(resized(input.shape, at, size - n if size >= n else 0), dtype)


@keywords
def gradient(input: Tensor, *, spacing: Any = 1, dim: Any = None, edge_order: int = 1) -> tuple[Tensor, ...]:
    dtype = floating(input.dtype) if is_constant(spacing) else UNKNOWN
    if given(spacing) and isinstance(spacing, (list, tuple)):
        dtype = floating(torch_result_type(input, *spacing))
        for points in spacing:
            if known_tensor(points) and not is_scalar(points):
                require_rank(points, 1)
    axes = () if dim is None else as_shape(dim)
    if are_constant(axes):
        positions(input, axes)
        for axis in axes:
            message = "needs more than {} points along axis {}, but {} has shape {}"
            require(dim_size(input, axis) > edge_order, message, edge_order, axis, input, input.shape)
    return several(len(input.shape) if dim is None else len(axes), lambda _: tensor(input.shape, dtype))


def cov(
    input: Tensor, *, correction: Any = 1, fweights: Tensor | None = None, aweights: Tensor | None = None
) -> Tensor:
    require(len(input.shape) <= 2, "takes an input that is at most 2-d, but {} has shape {}", input, input.shape)
    for weights in (fweights, aweights):
        if weights is not None:
            count = dim_size(input, -1)
            message = "needs a weight for each of {} observations, but {} has shape {}"
            require(len(weights.shape) <= 1 and product(weights.shape) == count, message, count, weights, weights.shape)
    variables = product(input.shape[:-1])
    return tensor(() if variables == 1 else (variables, variables), floating(input.dtype))


corrcoef = cov

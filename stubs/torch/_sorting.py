"""Sorting, searching and counting."""

from typing import Any

from _rules.axes import require_min_rank, require_rank
from _rules.reshaping import require_sizes
from tenon import (
    as_int,
    as_shape,
    dtype_name,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    prod,
    proved,
    require,
    shape_of,
    tensor,
    unknown,
)

from ._arguments import dim_position, dim_size, keywords, known_tensor, several, with_size
from ._dtypes import float32, float64, int32, int64
from ._promotion import UNKNOWN
from ._results import Histogram, ValuesIndices
from ._tensor import Tensor


@keywords
def sort(input: Tensor, dim: int = -1, descending: Any = False, *, stable: Any = False) -> ValuesIndices:
    dim_position(input, dim)
    return ValuesIndices(tensor(input.shape, input.dtype), tensor(input.shape, int64))


def argsort(input: Tensor, *args: Any, **options: Any) -> Tensor:
    return sort(input, *args, **options).indices


def msort(input: Tensor) -> Tensor:
    return tensor(input.shape, input.dtype)


@keywords
def topk(input: Tensor, k: Any, dim: int = -1, largest: Any = True, sorted: Any = True) -> ValuesIndices:
    k = as_int(k)
    message = "cannot pick {} elements along axis {}: {} has shape {}"
    require(not proved(k < 0) and k <= dim_size(input, dim), message, k, dim, input, input.shape)
    shape = with_size(input, dim, k)
    return ValuesIndices(tensor(shape, input.dtype), tensor(shape, int64))


@keywords
def unique_consecutive(
    input: Tensor, return_inverse: bool = False, return_counts: bool = False, dim: int | None = None
) -> Any:
    origins = input.shape if dim is None else (dim_size(input, dim),)
    count = fresh("unique")
    results = [tensor((count,) if dim is None else with_size(input, dim, count), input.dtype)]
    if not (is_constant(return_inverse) and is_constant(return_counts)):
        return unknown("returns as many results as its flags ask for")
    if return_inverse:
        results.append(tensor(origins, int64))
    if return_counts:
        results.append(tensor((count,), int64))
    return results[0] if len(results) == 1 else tuple(results)


def unique(input: Tensor, sorted: Any = True, *args: Any, **options: Any) -> Any:
    return unique_consecutive(input, *args, **options)


def nonzero(input: Tensor, *, as_tuple: bool = False) -> Any:
    count = fresh("nonzero")
    if as_tuple:
        return several(max(len(input.shape), 1), lambda _: tensor((count,), int64))
    return tensor((count, len(input.shape)), int64)


argwhere = nonzero


def nonzero_static(input: Tensor, *, size: int, fill_value: Any = -1) -> Tensor:
    require_sizes((size,))
    return tensor((size, len(input.shape)), int64)


def searchsorted(sorted_sequence: Tensor, input: Any, *, out_int32: bool = False, **_: Any) -> Tensor:
    require_min_rank(sorted_sequence, 1)
    rows, shape = sorted_sequence.shape, shape_of(input)
    if proved(len(rows) > 1):
        message = "needs shapes that differ only on the last axis, but {} has shape {} and {} has shape {}"
        require(rows[:-1] == shape[:-1], message, sorted_sequence, rows, input, shape)
    return tensor(shape, int32 if out_int32 else int64)


def bucketize(input: Any, boundaries: Tensor, *, out_int32: bool = False, **_: Any) -> Tensor:
    require_rank(boundaries, 1)
    return tensor(shape_of(input), int32 if out_int32 else int64)


def _require_weights(weights: Tensor | None, shape: tuple[int, ...]) -> None:
    if weights is not None:
        require(weights.shape == shape, "takes weights of shape {}, but {} has shape {}", shape, weights, weights.shape)


def bincount(input: Tensor, weights: Tensor | None = None, minlength: int = 0) -> Tensor:
    require_rank(input, 1)
    _require_weights(weights, input.shape)
    dtype = int64
    if weights is not None and not proved(input.shape[0] == 0):
        name = dtype_name(weights.dtype)
        dtype = UNKNOWN if name is None else float32 if name == "float32" else float64
    return tensor((fresh("bins"),), dtype)


def _bin_count(bins: Any) -> int:
    if is_unknown(bins):
        return fresh("bins", 1)
    if known_tensor(bins):
        require_rank(bins, 1)
        bins = bins.shape[0] - 1
    if proved(bins <= 0):
        fail("needs at least one bin", code="invalid-argument")
    return bins


def histc(input: Tensor, bins: int = 100, min: Any = 0, max: Any = 0) -> Tensor:
    return tensor((_bin_count(bins),), input.dtype)


def histogram(input: Tensor, bins: Any = 100, *, weight: Tensor | None = None, **_: Any) -> Histogram:
    if weight is not None:
        message = "needs a weight for each element, but {} has shape {} and {} has shape {}"
        require(prod(weight.shape) == prod(input.shape), message, input, input.shape, weight, weight.shape)
    count = _bin_count(bins)
    return Histogram(tensor((count,), input.dtype), tensor((count + 1,), input.dtype))


def histogramdd(input: Tensor, bins: Any, *, weight: Tensor | None = None, **_: Any) -> Histogram:
    require_min_rank(input, 2)
    _require_weights(weight, input.shape[:-1])
    rank = input.shape[-1]
    if is_unknown(bins) or not is_constant(rank):
        return Histogram(tensor(fresh_shape(rank), input.dtype), unknown())
    counts = [_bin_count(each) for each in ([bins] * rank if isinstance(bins, int) else bins)]
    require(len(counts) == rank, "has bins for {} coordinates, but {} has shape {}", len(counts), input, input.shape)
    return Histogram(tensor(counts, input.dtype), tuple(tensor((count + 1,), input.dtype) for count in counts))


def unravel_index(indices: Tensor, shape: Any) -> tuple[Tensor, ...]:
    return several(len(as_shape(shape)), lambda _: tensor(indices.shape, int64))

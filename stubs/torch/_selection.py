"""Reading and writing elements by index, by mask and by diagonal."""

from typing import Any

from _rules.axes import position, positions, reduced_shape, require_min_rank, require_rank, resized
from _rules.indexing import require_index, set_item, slice_length
from tenon import Shape, as_shape, broadcast, fresh, fresh_shape, is_constant, is_unknown, prod, proved, require, tensor

from ._arguments import dim_position, dim_size, is_scalar, keywords, known_tensor, with_size
from ._contents import require_below
from ._devices import require_one_device
from ._promotion import require_integers, require_mask, widened
from ._tensor import Tensor


def _copy(input: Tensor) -> Tensor:
    return tensor(input.shape, input.dtype)


def _require_within(index: Tensor, other: Tensor, free: int | None) -> None:
    """Require that `index` has the rank of `other`, and is no larger on any axis but `free`."""
    if proved(prod(index.shape) == 0):
        return
    require_integers(index)
    if not (is_scalar(index) or is_scalar(other)):
        message = "needs an index with as many axes as {}, of shape {}, but {} has shape {}"
        require(len(index.shape) == len(other.shape), message, other, other.shape, index, index.shape)
    ours, theirs = (1,) if is_scalar(index) else index.shape, (1,) if is_scalar(other) else other.shape
    if is_constant(len(ours)) and is_constant(len(theirs)):
        message = "needs an index that fits within {}, of shape {}, but {} has shape {}"
        require(len(ours) == len(theirs), message, other, other.shape, index, index.shape)
        for at in range(len(ours)):
            if free is None or proved(at != free):
                require(ours[at] <= theirs[at], message, other, other.shape, index, index.shape)


@keywords
def gather(input: Tensor, dim: int, index: Tensor, *, sparse_grad: Any = False) -> Tensor:
    _require_within(index, input, dim_position(input, dim))
    require_one_device(input, index, but_for_numbers=True)
    require_below(index, dim_size(input, dim), "positions")
    return tensor(index.shape, input.dtype)


@keywords
def scatter(
    input: Tensor,
    dim: int,
    index: Tensor,
    src: Any = None,
    reduce: Any = None,
    *,
    value: Any = None,
    include_self: Any = True,
) -> Tensor:
    _require_within(index, input, dim_position(input, dim))
    if known_tensor(src):
        _require_within(index, src, None)
    return _copy(input)


scatter_add = scatter
scatter_reduce = scatter


def _index_count(index: Tensor) -> int:
    require_integers(index)
    require(len(index.shape) <= 1, "takes a 1-d index, but {} has shape {}", index, index.shape)
    return prod(index.shape)


@keywords
def index_select(input: Tensor, dim: int, index: Tensor) -> Tensor:
    require_below(index, dim_size(input, dim), "positions")
    return tensor(with_size(input, dim, _index_count(index)), input.dtype)


def _require_source(source: Tensor, shape: Shape) -> None:
    require(source.shape == shape, "takes a source of shape {}, but {} has shape {}", shape, source, source.shape)


@keywords
def index_add(
    input: Tensor,
    dim: int,
    index: Tensor,
    source: Tensor,
    reduce: Any = None,
    *,
    alpha: Any = 1,
    include_self: Any = True,
) -> Tensor:
    shape = with_size(input, dim, _index_count(index))
    if is_scalar(input) or is_scalar(source):
        message = "needs a value for each index, but {} has shape {} and {} has shape {}"
        require(prod(index.shape) == prod(source.shape), message, index, index.shape, source, source.shape)
    else:
        _require_source(source, shape)
    return _copy(input)


index_copy = index_add
index_reduce = index_add


@keywords
def index_fill(input: Tensor, dim: int, index: Tensor, value: Any) -> Tensor:
    dim_position(input, dim)
    _index_count(index)
    if known_tensor(value):
        require_rank(value, 0)
    return _copy(input)


def index_put(input: Tensor, indices: Any, values: Tensor, accumulate: Any = False) -> Tensor:
    if not is_unknown(indices):
        set_item(input, tuple(indices), values, "torch")
    return _copy(input)


def take(input: Tensor, index: Tensor) -> Tensor:
    require_integers(index)
    return tensor(index.shape, input.dtype)


def put(input: Tensor, index: Tensor, source: Tensor, accumulate: Any = False) -> Tensor:
    message = "needs a value for each index, but {} has shape {} and {} has shape {}"
    require(prod(index.shape) == prod(source.shape), message, index, index.shape, source, source.shape)
    return _copy(input)


@keywords
def take_along_dim(input: Tensor, indices: Tensor, dim: int | None = None) -> Tensor:
    if dim is None:
        return tensor((prod(indices.shape),), input.dtype)
    message = "needs an index with as many axes as {}, of shape {}, but {} has shape {}"
    require(len(indices.shape) == len(input.shape), message, input, input.shape, indices, indices.shape)
    return tensor(broadcast(with_size(input, dim, 1), indices.shape), input.dtype)


def masked_select(input: Tensor, mask: Tensor) -> Tensor:
    require_mask(mask)
    broadcast(input.shape, mask.shape)
    return tensor((fresh("selected"),), input.dtype)


def masked_scatter(input: Tensor, mask: Tensor, source: Tensor) -> Tensor:
    require_mask(mask)
    return tensor(broadcast(input.shape, mask.shape), input.dtype)


@keywords
def select(input: Tensor, dim: int, index: Any) -> Tensor:
    at = position(input, dim)
    if not is_unknown(index) and isinstance(index, int):
        require_index(input, index, input.shape[at])
    return tensor(resized(input.shape, at), input.dtype)


@keywords
def select_scatter(input: Tensor, src: Tensor, dim: int, index: int) -> Tensor:
    _require_source(src, select(input, dim, index).shape)
    return _copy(input)


@keywords
def slice_scatter(
    input: Tensor, src: Tensor, dim: int = 0, start: Any = None, end: Any = None, step: Any = 1
) -> Tensor:
    at = position(input, dim)
    _require_source(src, resized(input.shape, at, slice_length(input.shape[at], slice(start, end, step), "torch")))
    return _copy(input)


def as_strided_scatter(input: Tensor, src: Tensor, size: Any, stride: Any, storage_offset: Any = None) -> Tensor:
    _require_source(src, as_shape(size))
    return _copy(input)


def diagonal(input: Tensor, offset: int = 0, dim1: int = 0, dim2: int = 1) -> Tensor:
    first, second = positions(input, (dim1, dim2))
    rows, columns = input.shape[first], input.shape[second]
    length = max(min(rows + min(offset, 0), columns - max(offset, 0)), 0)
    return tensor((*reduced_shape(input, (dim1, dim2)), length), input.dtype)


def diagonal_scatter(input: Tensor, src: Tensor, offset: int = 0, dim1: int = 0, dim2: int = 1) -> Tensor:
    _require_source(src, diagonal(input, offset, dim1, dim2).shape)
    return _copy(input)


def diagflat(input: Tensor, offset: int = 0) -> Tensor:
    side = prod(input.shape) + abs(offset)
    return tensor((side, side), input.dtype)


def diag(input: Tensor, diagonal: int = 0) -> Tensor:
    rank = len(input.shape)
    require(rank >= 1 and rank <= 2, "takes a 1-d or 2-d input, but {} has shape {}", input, input.shape)
    if not is_constant(len(input.shape)):
        return tensor(fresh_shape(), input.dtype)
    return diagflat(input, diagonal) if len(input.shape) == 1 else _diagonal(input, diagonal)


# `diag` has a parameter of this name.
_diagonal = diagonal


def diag_embed(input: Tensor, offset: int = 0, dim1: int = -2, dim2: int = -1) -> Tensor:
    require_min_rank(input, 1)
    first, second = positions(input, (dim1, dim2), 1)
    if proved(first > second):
        first, second = second, first
    elif not proved(first < second):
        return tensor(fresh_shape(len(input.shape) + 1), input.dtype)
    side, rest = input.shape[-1] + abs(offset), input.shape[:-1]
    return tensor((*rest[:first], side, *rest[first : second - 1], side, *rest[second - 1 :]), input.dtype)


def tril(input: Tensor, diagonal: Any = 0, *, out: Any = None) -> Tensor:
    require_min_rank(input, 2)
    return _copy(input)


triu = tril


def trace(input: Tensor) -> Tensor:
    require_rank(input, 2)
    return tensor((), widened(input.dtype))

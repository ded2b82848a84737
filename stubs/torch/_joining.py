"""Joining tensors and cutting them up."""

from typing import Any

from _rules.axes import position, require_min_rank, require_rank, resized
from _rules.indexing import slice_length
from _rules.joining import concatenated_shape, stacked_shape
from _rules.reshaping import require_sizes
from tenon import (
    DType,
    as_int,
    as_shape,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    prod,
    proved,
    require,
    tensor,
    torch_result_type,
    unknown,
    with_properties,
)

from ._arguments import Rule, keywords, known_tensor, require_tensor, several, surely_tensor, tensor_list, unpacked
from ._devices import require_one_device
from ._modes import IS_SCRIPT
from ._tensor import Tensor
from ._views import atleast_1d, atleast_2d, atleast_3d


def _parts(tensors: Any) -> list[Tensor]:
    if surely_tensor(tensors):
        fail("takes its tensors in one list or tuple, but {} is a tensor", tensors, code="invalid-argument")
    parts = tensor_list(tensors)
    if is_constant(len(parts)):
        for part in parts[:2]:
            require_tensor(part)
    return parts


def _common_dtype(parts: list[Tensor]) -> DType:
    return torch_result_type(*[part.dtype for part in parts]) if is_constant(len(parts)) else parts[0].dtype


def _is_slice(part: Tensor, dim: int) -> bool:
    return is_constant(len(part.shape)) and is_constant(dim) and proved(part.shape[dim] == 1)


@keywords
def cat(tensors: Any, dim: int = 0) -> Tensor:
    if is_unknown(tensors):
        return tensor(fresh_shape())
    parts = kept = _parts(tensors)
    if is_constant(len(parts)):
        # A tensor of shape [0] goes with any other.
        kept = [part for part in parts if not proved(part.shape == (0,))]
        if parts and not kept:
            return tensor((0,), _common_dtype(parts))
        require_one_device(*kept)
    result = tensor(concatenated_shape(kept, dim), _common_dtype(parts))
    is_padded = IS_SCRIPT and proved(len(kept) == 2) and (_is_slice(kept[0], dim) or _is_slice(kept[1], dim))
    return with_properties(result, is_padded=True) if is_padded else result


concat = cat
concatenate = cat


@keywords
def stack(tensors: Any, dim: int = 0) -> Tensor:
    if is_unknown(tensors):
        return tensor(fresh_shape())
    parts = _parts(tensors)
    if is_constant(len(parts)):
        require_one_device(*parts)
    return tensor(stacked_shape(parts, dim), _common_dtype(parts))


@keywords
def hstack(tensors: Any) -> Tensor:
    parts = [atleast_1d(part) for part in tensors]
    return cat(parts, 0 if proved(len(parts) == 0) or len(parts[0].shape) == 1 else 1)


@keywords
def vstack(tensors: Any) -> Tensor:
    return cat([atleast_2d(part) for part in tensors], 0)


row_stack = vstack


@keywords
def dstack(tensors: Any) -> Tensor:
    return cat([atleast_3d(part) for part in tensors], 2)


@keywords
def column_stack(tensors: Any) -> Tensor:
    parts = tensor_list(tensors)
    return cat([tensor((prod(part.shape), 1), part.dtype) if len(part.shape) < 2 else part for part in parts], 1)


def block_diag(*tensors: Any) -> Tensor:
    parts = tensor_list(tensors)
    if proved(len(parts) == 0):
        return unknown()
    for part in parts:
        require(len(part.shape) <= 2, "takes inputs that are at most 2-d, but {} has shape {}", part, part.shape)
    rows, columns = sum(prod(part.shape[:-1]) for part in parts), sum(prod(part.shape[-1:]) for part in parts)
    return tensor((rows, columns), _common_dtype(parts))


def meshgrid(*tensors: Any, indexing: Any = None) -> Any:
    parts = tensor_list(unpacked(tensors))
    if not is_constant(len(parts)):
        return several(len(parts), lambda _: tensor(fresh_shape(len(parts))))
    for part in parts:
        require(len(part.shape) <= 1, "takes 0-d or 1-d inputs, but {} has shape {}", part, part.shape)
    sizes = [prod(part.shape) for part in parts]
    if len(sizes) > 1 and indexing == "xy":
        sizes = [sizes[1], sizes[0], *sizes[2:]]
    return tuple(tensor(sizes, part.dtype) for part in parts)


def cartesian_prod(*tensors: Any) -> Tensor:
    parts = tensor_list(tensors)
    for part in parts:
        require_rank(part, 1)
    rows = prod([part.shape[0] for part in parts])
    return tensor((rows,) if len(parts) == 1 else (rows, len(parts)), parts[0].dtype)


def combinations(input: Tensor, r: int = 2, with_replacement: bool = False) -> Tensor:
    require_rank(input, 1)
    if not is_constant(r):
        return tensor((fresh(), r), input.dtype)
    pool = input.shape[0] + r - 1 if with_replacement else input.shape[0]
    count = prod([pool - taken for taken in range(r)]) // prod([taken + 1 for taken in range(r)])
    return tensor((count, r) if r > 0 else (0,), input.dtype)


def _piece(x: Tensor, at: int, size: int) -> Tensor:
    return tensor(resized(x.shape, at, size), x.dtype)


def _require_positive(count: int) -> None:
    if proved(count <= 0):
        fail("takes a positive number, not {}", count, code="invalid-argument")


def _pieces_of(x: Tensor, at: int, step: int) -> tuple[Tensor, ...]:
    size = x.shape[at]
    if proved(size == 0):
        return (_piece(x, at, 0),)
    _require_positive(step)
    if proved(size % step == 0):
        return several(size // step, lambda _: _piece(x, at, step))
    return several((size + step - 1) // step, lambda index: _piece(x, at, min(step, size - index * step)))


@keywords
def split_with_sizes(input: Tensor, split_sizes: Any, dim: int = 0) -> tuple[Tensor, ...]:
    at = position(input, dim)
    sizes = as_shape(split_sizes)
    if is_constant(len(sizes)):
        require_sizes(sizes)
        message = "cuts axis {} into {}, which add up to {}, but {} has shape {}"
        require(sum(sizes) == input.shape[at], message, dim, sizes, sum(sizes), input, input.shape)
        return tuple(_piece(input, at, size) for size in sizes)
    return several(len(sizes), lambda index: _piece(input, at, sizes[index]))


@keywords
def split(tensor: Tensor, split_size_or_sections: Any = None, dim: int = 0, *, split_size: Any = None) -> Any:
    cut = (
        split_size
        if not is_unknown(split_size_or_sections) and split_size_or_sections is None
        else split_size_or_sections
    )
    if not is_unknown(cut) and isinstance(cut, (list, tuple)):
        return split_with_sizes(tensor, cut, dim)
    at = position(tensor, dim)
    if is_unknown(cut) or known_tensor(cut):
        # This may be a list of sizes, unless the axis is known to be a multiple of it.
        step = as_int(cut)
        if not proved(tensor.shape[at] % step == 0):
            return several(fresh("pieces", 1), lambda _: _piece(tensor, at, fresh()))
    return _pieces_of(tensor, at, as_int(cut))


@keywords
def chunk(input: Tensor, chunks: int, dim: int = 0) -> tuple[Tensor, ...]:
    at = position(input, dim)
    _require_positive(chunks)
    size = input.shape[at]
    if proved(size % chunks == 0):
        return several(chunks, lambda _: _piece(input, at, size // chunks))
    step = (size + chunks - 1) // chunks
    if is_constant(size) or not is_constant(chunks):
        return _pieces_of(input, at, step)
    if chunks == 2:
        first = _piece(input, at, size - size // 2)
        return (first, _piece(input, at, size // 2)) if size >= 2 else (first,)
    if chunks > 8:
        return _pieces_of(input, at, step)
    # An axis that is short for so many chunks gives fewer.
    pieces = [_piece(input, at, step)]
    for index in range(1, chunks):
        left = size - index * step
        if left > 0:
            pieces.append(_piece(input, at, left if index == chunks - 1 else min(step, left)))
    return tuple(pieces)


unsafe_chunk = chunk
unsafe_split = split
unsafe_split_with_sizes = split_with_sizes


@keywords
def tensor_split(input: Tensor, cuts: Any = None, dim: int = 0, *, sections: Any = None, indices: Any = None) -> Any:
    for named in (sections, indices):
        if is_unknown(named) or named is not None:
            cuts = named
    at = position(input, dim)
    size = input.shape[at]
    if is_unknown(cuts) or known_tensor(cuts):
        count = cuts.shape[0] + 1 if known_tensor(cuts) and proved(len(cuts.shape) == 1) else fresh("pieces", 1)
        return several(count, lambda _: _piece(input, at, fresh()))
    if isinstance(cuts, int):
        _require_positive(cuts)
        return several(cuts, lambda index: _piece(input, at, (size + cuts - 1 - index) // cuts))
    edges = [None, *cuts, None]
    spans = [slice(start, stop) for start, stop in zip(edges, edges[1:])]
    return tuple(_piece(input, at, slice_length(size, span, "torch")) for span in spans)


def _even_split(rank: int, axis: int) -> Rule:
    def rule(input: Tensor, sections: Any = None, *, indices: Any = None) -> Any:
        require_min_rank(input, rank)
        dim = min(axis, len(input.shape) - 1)
        if not is_unknown(sections) and isinstance(sections, int):
            _require_positive(sections)
            message = "cannot cut axis {} into {} equal pieces: {} has shape {}"
            require(input.shape[dim] % sections == 0, message, dim, sections, input, input.shape)
        return tensor_split(input, sections, dim, indices=indices)

    return rule


vsplit = _even_split(rank=2, axis=0)
hsplit = _even_split(rank=1, axis=1)
dsplit = _even_split(rank=3, axis=2)


@keywords
def unbind(input: Tensor, dim: int = 0) -> tuple[Tensor, ...]:
    at = position(input, dim)
    return several(input.shape[at], lambda _: tensor(resized(input.shape, at), input.dtype))

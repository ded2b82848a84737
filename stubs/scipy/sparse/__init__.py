"""Sparse matrices. The newer sparse arrays, which may have any rank, are unknown."""

from typing import Any

import numpy as np
from numpy._dtypes import FLOAT64, UNKNOWN, to_dtype
from numpy._operands import are_numbers, is_number, is_sequence
from tenon import Shape, as_shape, fresh_shape, is_constant, is_unknown, proved, unknown, unknown_of

from . import _base, linalg


def _shape_from(data: Any, shape: Any) -> Shape:
    if not proved(shape is None):
        return as_shape(shape) if are_numbers(shape) and proved(len(shape) == 2) else fresh_shape(2)
    if _base.is_sparse(data):
        return data._sizes_()
    if _base.is_dense(data) and len(data.shape) == 2:
        return data.shape
    is_size = are_numbers(data) and proved(isinstance(data, tuple) and len(data) == 2)
    return as_shape(data) if is_size else fresh_shape(2)


class _Format(_base.Matrix):
    def __init__(self, arg1: Any, shape: Any = None, dtype: Any = None, *_: Any, **__: Any) -> None:
        _base.Matrix.__init__(self, _shape_from(arg1, shape), to_dtype(dtype, UNKNOWN))


class coo_matrix(_Format):
    pass


class csc_matrix(_Format):
    pass


class csr_matrix(_Format):
    pass


class dok_matrix(_Format):
    pass


class lil_matrix(_Format):
    pass


def issparse(x: Any) -> bool:
    if _base.is_sparse(x):
        return True
    return unknown_of(bool) if is_unknown(x) or not proved(isinstance(x, (np.ndarray, list, tuple))) else False


def eye(m: int, n: int | None = None, k: Any = 0, dtype: Any = None, format: Any = None) -> Any:
    return _base.Matrix((m, m if n is None else n), to_dtype(dtype, FLOAT64))


def identity(n: int, dtype: Any = None, format: Any = None) -> Any:
    return eye(n, dtype=dtype)


def diags(diagonals: Any, offsets: Any = 0, shape: Any = None, *_: Any, **__: Any) -> Any:
    if proved(shape is None) and _base.is_dense(diagonals) and len(diagonals.shape) == 1 and is_number(offsets):
        return _base.Matrix((len(diagonals) + abs(offsets),) * 2)
    return _base.Matrix(_shape_from(None, shape))


def spdiags(data: Any, diags: Any, m: Any = None, n: Any = None, format: Any = None) -> Any:
    return _base.Matrix(_shape_from(None, m if proved(n is None) else (m, n)))


def _stacked(blocks: Any, axis: int) -> Any:
    """One sparse array among the blocks makes the result one too."""
    if not (is_sequence(blocks) and is_constant(len(blocks)) and blocks and all(map(_base.is_sparse, blocks))):
        return unknown()
    sizes = list(blocks[0]._sizes_())
    sizes[axis] = sum(block._sizes_()[axis] for block in blocks)
    are_matrices = all(proved(isinstance(block, _base.Matrix)) for block in blocks)
    return (_base.Matrix if are_matrices else _base.Sparse)(tuple(sizes))


def vstack(blocks: Any, *_: Any, **__: Any) -> Any:
    return _stacked(blocks, 0)


def hstack(blocks: Any, *_: Any, **__: Any) -> Any:
    return _stacked(blocks, 1)

"""Sparse matrices, as their shapes. Formats are not told apart, and results have no known dtype."""

from typing import Any

import numpy as np
from _rules.partial import Partial
from numpy._dtypes import UNKNOWN, to_dtype
from numpy._operands import is_number
from tenon import DType, Shape, array, fresh, fresh_shape, is_constant, is_unknown, proved, require, unknown

# With a base that is not known, `isinstance(x, csr_matrix)` may go either way.
_SomeFormat: Any = unknown()


def is_dense(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, np.ndarray)) and is_constant(len(value.shape))


def is_sparse(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, Sparse))


class _OutsideNumPy(Partial):
    """NumPy's rules for arrays do not hold of it, so its operators and universal functions give something unknown."""

    ndim = 2

    def __array_ufunc__(self, *_: Any) -> Any:
        return unknown()


class Dense(_OutsideNumPy):
    """An `np.matrix`, which is followed until it is made an array."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape

    def _plain_(self) -> Any:
        return array(fresh_shape(2) if is_unknown(self.shape) else self.shape)

    A = property(_plain_)

    @property
    def A1(self) -> Any:
        return self._plain_().ravel()


class Sparse(_OutsideNumPy, _SomeFormat):
    """What holds both of sparse matrices and of sparse arrays with two axes."""

    def __init__(self, shape: Shape, dtype: DType = UNKNOWN) -> None:
        self.shape = shape
        self.dtype = dtype

    def _like_(self, shape: Shape, dtype: DType = UNKNOWN) -> Any:
        return Sparse(shape, dtype)

    def _sizes_(self) -> Shape:
        return fresh_shape(2) if is_unknown(self.shape) else self.shape

    def toarray(self, *_: Any, **__: Any) -> Any:
        return array(self._sizes_(), self.dtype)

    def resize(self, *_: Any) -> None:
        self.shape = fresh_shape(2)

    def copy(self, *_: Any, **__: Any) -> Any:
        return self._like_(self._sizes_(), self.dtype)

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        return self._like_(self._sizes_(), to_dtype(dtype))

    def transpose(self, *_: Any, **__: Any) -> Any:
        return self._like_(self._sizes_()[::-1], self.dtype)

    def _scaled_(self, other: Any) -> Any:
        return self._like_(self._sizes_()) if is_number(other) else unknown()

    def _paired_(self, other: Any) -> Any:
        """With a dense operand the result is dense, and `multiply` may stretch either side."""
        if is_sparse(other) and proved(self._sizes_() == other._sizes_()):
            return self._like_(self._sizes_())
        return self._like_(fresh_shape(2)) if is_sparse(other) else self._scaled_(other)

    def dot(self, other: Any) -> Any:
        if not (is_sparse(other) or (is_dense(other) and len(other.shape) in (1, 2))):
            return self._scaled_(other)
        ours, theirs = self._sizes_(), other._sizes_() if is_sparse(other) else other.shape
        require(ours[1] == theirs[0], "cannot multiply shapes {} and {}", ours, theirs)
        return self._like_((ours[0], theirs[1])) if is_sparse(other) else array((ours[0], *theirs[1:]))

    def _stored_(self) -> Any:
        return array((fresh("stored"),))

    T = property(transpose)
    row = col = property(_stored_)
    tocoo = tocsc = tocsr = todia = todok = tolil = __neg__ = __abs__ = copy
    __add__ = __sub__ = __lt__ = __gt__ = __ne__ = __eq__ = multiply = maximum = minimum = _paired_
    __truediv__ = __rmul__ = power = _scaled_
    __matmul__ = dot


class Matrix(Sparse):
    """One of the older classes, whose `*` is a product and whose parts keep both axes."""

    def _like_(self, shape: Shape, dtype: DType = UNKNOWN) -> Any:
        return Matrix(shape, dtype)

    def todense(self, *_: Any, **__: Any) -> Dense:
        return Dense(self._sizes_())

    def sum(self, axis: Any = None, *_: Any, **__: Any) -> Any:
        if not is_constant(axis):
            return unknown()
        rows, columns = self._sizes_()
        return array(()) if axis is None else Dense((rows, 1) if axis % 2 else (1, columns))

    def __getitem__(self, key: Any) -> Any:
        if is_unknown(key):
            return unknown()
        keys: Any = key if proved(isinstance(key, tuple)) else (key, slice(None))
        if not proved(len(keys) == 2) or not any(_is_slice(part) for part in keys):
            return unknown()
        if not all(_is_slice(part) or is_number(part) or (is_dense(part) and len(part.shape) == 1) for part in keys):
            return unknown()
        sizes = [1 if is_number(part) else len(array((size,))[part]) for size, part in zip(self._sizes_(), keys)]
        return Matrix(tuple(sizes), self.dtype)

    mean = sum
    __mul__ = Sparse.dot


def _is_slice(key: Any) -> bool:
    return not is_unknown(key) and proved(isinstance(key, slice))

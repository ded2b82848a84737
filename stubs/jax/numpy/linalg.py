"""Linear algebra on matrices and stacks of them."""

from typing import Any

import numpy as np
from _rules.axes import require_rank
from tenon import is_constant, is_unknown, proved, unknown

from .. import _dtypes
from .._dtypes import complex_of, magnitude, strong_inexact
from .._operands import adopted, borrowed, lent, make
from . import _products

inv = borrowed(np.linalg.inv, strong_inexact)
pinv = borrowed(np.linalg.pinv, strong_inexact)
det = borrowed(np.linalg.det, strong_inexact)
solve = borrowed(np.linalg.solve, strong_inexact, 2)
matrix_power = borrowed(np.linalg.matrix_power, _dtypes.unsure)
matrix_rank = borrowed(np.linalg.matrix_rank, _dtypes.index)
norm = borrowed(np.linalg.norm, magnitude)
vector_norm = borrowed(np.linalg.vector_norm, magnitude)
matrix_norm = borrowed(np.linalg.matrix_norm, magnitude)
cond = borrowed(np.linalg.cond, magnitude)
svdvals = borrowed(np.linalg.svdvals, magnitude)
eig = borrowed(np.linalg.eig, lambda element: complex_of(strong_inexact(element)))
eigvals = borrowed(np.linalg.eigvals, lambda element: complex_of(strong_inexact(element)))
qr = borrowed(np.linalg.qr, strong_inexact)
diagonal = borrowed(np.linalg.diagonal)
trace = borrowed(np.linalg.trace, _dtypes.widened)
matrix_transpose = borrowed(np.matrix_transpose)
matmul = _products.matmul
outer = _products.product(np.outer)
cross = _products.product(np.cross)
tensordot = _products.product(np.tensordot)
vecdot = _products.product(np.vecdot)


def _inexact(a: Any) -> Any:
    """`a` in the dtype that a factorisation works in, from which NumPy's rule finds those of the factors."""
    x = lent(a)
    return x if _dtypes.kind_of(x.dtype) not in ("bool", "int") else make(x.shape, strong_inexact(x.dtype))


def _symmetrized(a: Any) -> Any:
    """The mean of `a` and its transpose, which makes a square of one row or one column."""
    x = _inexact(a)
    if proved(len(x.shape) >= 2) and (proved(x.shape[-1] == 1) or proved(x.shape[-2] == 1)):
        return make((*x.shape[:-2], *(x.shape[-1] * x.shape[-2],) * 2), x.dtype)
    return x


def cholesky(a: Any, **_: Any) -> Any:
    return inv(_symmetrized(a))


def eigh(a: Any, *_: Any, **__: Any) -> Any:
    return adopted(np.linalg.eigh(_symmetrized(a)))


def eigvalsh(a: Any, *_: Any, **__: Any) -> Any:
    return eigh(a)[0]


def slogdet(a: Any, **_: Any) -> Any:
    return adopted(np.linalg.slogdet(_inexact(a)))


def svd(a: Any, full_matrices: bool = True, compute_uv: bool = True, hermitian: bool = False, **options: Any) -> Any:
    if not proved(options.get("subset_by_index") is None):
        return unknown()
    return adopted(np.linalg.svd(_inexact(a), full_matrices, compute_uv))


def lstsq(a: Any, b: Any, *_: Any, **__: Any) -> tuple[Any, Any, Any, Any]:
    a, b = _inexact(a), _inexact(b)
    require_rank(a, 2)
    solution, residuals, _rank, singular = adopted(np.linalg.lstsq(a, b))
    return solution, residuals, make((), _dtypes.index()), singular


def multi_dot(arrays: Any, **_: Any) -> Any:
    if is_unknown(arrays) or not is_constant(len(arrays)):
        return unknown()
    result = arrays[0]
    for factor in arrays[1:]:
        result = _products.dot(result, factor)
    return result

"""Linear algebra. The rules are for one matrix: a stack, a vector or a scalar gives an unknown result."""

from typing import Any

import numpy as np
from numpy._operands import is_sequence
from tenon import (
    array,
    as_int,
    fresh,
    is_constant,
    prod,
    proved,
    require,
    unknown,
    unknown_of,
)

from scipy._arrays import floating, has_rank, some_array


def _on_matrix(rule: Any, *, is_square: bool = True) -> Any:
    def call(a: Any, *args: Any, **options: Any) -> Any:
        x = np.asarray(a)
        if not has_rank(2, x) or proved(prod(x.shape) == 0):
            return unknown("is not known to be given one matrix")
        if is_square:
            require(x.shape[0] == x.shape[1], "takes a square matrix, but {} has shape {}", a, x.shape)
        return rule(x, *args, **options)

    return call


def _same(x: Any, *_: Any, **__: Any) -> Any:
    return array(x.shape, floating(x))


def _right_side(x: Any, b: Any) -> Any:
    """`b` as an array with a row for each of `x`, or `None` if it may be a stack or a scalar."""
    y = np.asarray(b)
    if not (has_rank(1, y) or has_rank(2, y)) or proved(x.shape == (1, 1)) or proved(prod(y.shape) == 0):
        return None
    require(x.shape[0] == y.shape[0], "has a matrix of shape {}, but {} has shape {}", x.shape, b, y.shape)
    return y


def _solve(x: Any, b: Any, *_: Any, **__: Any) -> Any:
    y = _right_side(x, b)
    return some_array() if y is None else array(y.shape, floating(x, y))


def _lstsq(x: Any, b: Any, *_: Any, **__: Any) -> Any:
    y = _right_side(x, b)
    return (
        some_array() if y is None else array((x.shape[1], *y.shape[1:]), floating(x, y)),
        unknown(),
        unknown(),
        unknown(),
    )


def _eigh(x: Any, b: Any = None, *, eigvals_only: bool = False, subset_by_index: Any = None, **options: Any) -> Any:
    count = x.shape[0] if proved(subset_by_index is None) else fresh("eigenvalues")
    if is_sequence(subset_by_index) and proved(len(subset_by_index) == 2):
        count = as_int(subset_by_index[1]) - as_int(subset_by_index[0]) + 1
    if "subset_by_value" in options or "eigvals" in options:
        count = fresh("eigenvalues")
    if not (proved(b is None) or has_rank(2, np.asarray(b))):
        return unknown()
    dtype = floating(x) if proved(b is None) else None
    return array((count,), dtype) if eigvals_only else (array((count,), dtype), array((x.shape[0], count), dtype))


def _svd(x: Any, full_matrices: bool = True, compute_uv: bool = True, *_: Any, **__: Any) -> Any:
    result = np.linalg.svd(array(x.shape, floating(x)), full_matrices, compute_uv)
    return tuple(result) if compute_uv else result


def _qr(x: Any, *, mode: Any = "full", check_finite: Any = True, overwrite_a: Any = False) -> Any:
    if not (is_constant(mode) and mode in ("full", "economic")):
        return unknown()
    return tuple(np.linalg.qr(array(x.shape, floating(x)), "complete" if mode == "full" else "reduced"))


def _lu(x: Any) -> Any:
    (rows, columns), dtype = x.shape, floating(x)
    return array((rows, rows), dtype), array((rows, min(x.shape)), dtype), array((min(x.shape), columns), dtype)


inv = cholesky = expm = pinvh = _on_matrix(_same)
solve_continuous_are = solve_discrete_are = solve_continuous_lyapunov = solve_discrete_lyapunov = _on_matrix(
    lambda x, *_, **__: array(x.shape)
)
# These are real or complex, as the values turn out.
logm = sqrtm = _on_matrix(lambda x: array(x.shape))
det = _on_matrix(lambda x, **_: array((), floating(x)))
solve = solve_triangular = _on_matrix(_solve)
eig = _on_matrix(lambda x: (array(x.shape[:1]), array(x.shape)))
eigvals = _on_matrix(lambda x: array(x.shape[:1]))
eigh = _on_matrix(_eigh)
eigvalsh = _on_matrix(lambda x, *args, **options: _eigh(x, *args, eigvals_only=True, **options))
cho_factor = _on_matrix(lambda x, *_, **__: (_same(x), unknown()))
lu_factor = _on_matrix(lambda x, *_, **__: (_same(x), array((min(x.shape),))), is_square=False)
lstsq = _on_matrix(_lstsq, is_square=False)
pinv = _on_matrix(lambda x, atol=None, rtol=None: _same(x.T), is_square=False)
svd = _on_matrix(_svd, is_square=False)
svdvals = _on_matrix(lambda x, **_: array((min(x.shape),), floating(x)), is_square=False)
qr = _on_matrix(_qr, is_square=False)
lu = _on_matrix(_lu, is_square=False)
orth = _on_matrix(lambda x, **_: array((x.shape[0], fresh("rank")), floating(x)), is_square=False)
null_space = _on_matrix(lambda x, **_: array((x.shape[1], fresh("nullity")), floating(x)), is_square=False)
LinAlgError = np.linalg.LinAlgError


def cho_solve(c_and_lower: Any, b: Any, *_: Any, **__: Any) -> Any:
    return solve(c_and_lower[0], b)


def lu_solve(lu_and_piv: Any, b: Any, *_: Any, **__: Any) -> Any:
    return solve(lu_and_piv[0], b)


def norm(a: Any, ord: Any = None, axis: Any = None, keepdims: bool = False, check_finite: Any = True) -> Any:
    result = np.linalg.norm(a, None, axis, keepdims)
    # The norm of a whole array may be a Python float.
    return unknown_of(float) if has_rank(0, result) else array(result.shape, floating(np.asarray(a)))


def block_diag(*arrs: Any) -> Any:
    blocks = [np.atleast_2d(block) for block in arrs]
    if not (is_constant(len(blocks)) and blocks and has_rank(2, *blocks)):
        return some_array()
    shape = sum(block.shape[0] for block in blocks), sum(block.shape[1] for block in blocks)
    return array(shape, np.result_type(*blocks))


def toeplitz(c: Any, r: Any = None) -> Any:
    column, row = np.asarray(c), np.asarray(c if proved(r is None) else r)
    return array(column.shape + row.shape, np.result_type(column, row)) if has_rank(1, column, row) else some_array()


hankel = toeplitz


def circulant(c: Any) -> Any:
    return toeplitz(c)


def hadamard(n: int, dtype: Any = int) -> Any:
    return np.zeros((n, n), dtype)

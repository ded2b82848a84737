"""SciPy's linear algebra."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import is_constant, is_unknown, proved, unknown

from .._dtypes import INT32, promote
from .._operands import make, operand
from ..numpy import linalg as _linalg


def inv(a: Any, *_: Any, **__: Any) -> Any:
    return _linalg.inv(a)


cholesky = expm = inv


def det(a: Any, *_: Any, **__: Any) -> Any:
    return _linalg.det(a)


def solve(a: Any, b: Any, *_: Any, **__: Any) -> Any:
    matrix, right = operand(a), operand(b)
    # With one axis fewer than the matrices, the right side is a stack of vectors.
    if proved(len(right.shape) > 1) and not proved(len(right.shape) != len(matrix.shape) - 1):
        return unknown()
    return _linalg.solve(matrix, right)


solve_triangular = solve


def cho_factor(a: Any, lower: Any = False, *_: Any, **__: Any) -> tuple[Any, Any]:
    return inv(a), lower


def lu_factor(a: Any, *_: Any, **__: Any) -> tuple[Any, Any]:
    x = operand(a)
    require_min_rank(x, 2)
    return _linalg.pinv(x).mT, make((*x.shape[:-2], min(x.shape[-2], x.shape[-1])), INT32)


def cho_solve(c_and_lower: Any, b: Any, *_: Any, **__: Any) -> Any:
    return solve(c_and_lower[0], b)


def lu_solve(lu_and_piv: Any, b: Any, *_: Any, **__: Any) -> Any:
    return solve(lu_and_piv[0], b)


def eigh(a: Any, b: Any = None, lower: Any = True, eigvals_only: bool = False, *_: Any, **__: Any) -> Any:
    values, vectors = _linalg.eigh(a)
    return values if eigvals_only else (values, vectors)


def svd(a: Any, full_matrices: bool = True, compute_uv: bool = True, *_: Any, **__: Any) -> Any:
    return _linalg.svd(a, full_matrices, compute_uv)


def block_diag(*arrs: Any) -> Any:
    if not is_constant(len(arrs)) or any(is_unknown(block) for block in arrs):
        return unknown()
    blocks = [operand(block) for block in arrs]
    if not blocks or not all(proved(len(block.shape) == 2) for block in blocks):
        return unknown()
    return make([sum(block.shape[axis] for block in blocks) for axis in (0, 1)], promote(*blocks))

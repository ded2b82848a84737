"""Linear algebra on matrices and stacks of them."""

from typing import Any, NamedTuple

from _rules.axes import reduce, require_min_rank, require_rank
from _rules.products import matmul_shape
from tenon import (
    DType,
    array,
    as_shape,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    numpy_result_type,
    proved,
    require,
)

from . import _products, _shaping
from ._dtypes import INT64, inexact, magnitude
from ._operands import operand

matmul = _products.matmul
outer = _products.outer
cross = _products.cross
tensordot = _products.tensordot
vecdot = _products.vecdot
matrix_transpose = _shaping.matrix_transpose


class LinAlgError(ValueError):
    pass


class EigResult(NamedTuple):
    eigenvalues: Any
    eigenvectors: Any


class SVDResult(NamedTuple):
    U: Any
    S: Any
    Vh: Any


class QRResult(NamedTuple):
    Q: Any
    R: Any


class SlogdetResult(NamedTuple):
    sign: Any
    logabsdet: Any


def _matrices(a: Any) -> Any:
    x = operand(a)
    require_min_rank(x, 2)
    return x


def _square(a: Any) -> Any:
    x = _matrices(a)
    require(x.shape[-2] == x.shape[-1], "takes square matrices, but {} has shape {}", x, x.shape)
    return x


def _common(a: Any, b: Any) -> DType:
    return numpy_result_type(inexact(a.dtype), inexact(b.dtype))


def inv(a: Any, **_: Any) -> Any:
    x = _square(a)
    return array(x.shape, inexact(x.dtype))


cholesky = inv


def matrix_power(a: Any, n: int) -> Any:
    x = _square(a)
    return array(x.shape, inexact(x.dtype) if n < 0 else x.dtype)


def pinv(a: Any, *_: Any, **__: Any) -> Any:
    x = _matrices(a)
    return array((*x.shape[:-2], x.shape[-1], x.shape[-2]), inexact(x.dtype))


def det(a: Any) -> Any:
    x = _square(a)
    return array(x.shape[:-2], inexact(x.dtype))


def slogdet(a: Any) -> SlogdetResult:
    sign = det(a)
    return SlogdetResult(sign, array(sign.shape, magnitude(sign.dtype)))


def solve(a: Any, b: Any) -> Any:
    a, b = _square(a), operand(b)
    return array(matmul_shape(a, b), _common(a, b))


def lstsq(a: Any, b: Any, rcond: Any = None) -> tuple[Any, Any, Any, Any]:
    a, b = operand(a), operand(b)
    require_rank(a, 2)
    require(1 <= len(b.shape) <= 2, "takes a vector or a matrix, but {} has shape {}", b, b.shape)
    require(
        a.shape[0] == b.shape[0],
        "needs as many rows in both, but {} has shape {} and {} has shape {}",
        a,
        a.shape,
        b,
        b.shape,
    )
    dtype = _common(a, b)
    residuals, singular = array((fresh(),), magnitude(dtype)), array((min(a.shape),), magnitude(dtype))
    return array((a.shape[1], *b.shape[1:]), dtype), residuals, array(()), singular


def eigvalsh(a: Any, UPLO: Any = "L") -> Any:
    x = _square(a)
    return array(x.shape[:-1], magnitude(x.dtype))


def eigh(a: Any, UPLO: Any = "L") -> EigResult:
    return EigResult(eigvalsh(a), inv(a))


def eigvals(a: Any) -> Any:
    # Real or complex, as the values turn out.
    return array(_square(a).shape[:-1])


def eig(a: Any) -> EigResult:
    return EigResult(eigvals(a), array(_square(a).shape))


def svdvals(x: Any, /) -> Any:
    x = _matrices(x)
    return array((*x.shape[:-2], min(x.shape[-2], x.shape[-1])), magnitude(x.dtype))


def svd(a: Any, full_matrices: bool = True, compute_uv: bool = True, hermitian: bool = False) -> Any:
    x = _matrices(a)
    values = svdvals(x)
    if not compute_uv:
        return values
    batch, m, n, k, dtype = x.shape[:-2], x.shape[-2], x.shape[-1], values.shape[-1], inexact(x.dtype)
    left, right = (m, n) if full_matrices else (k, k)
    return SVDResult(array((*batch, m, left), dtype), values, array((*batch, right, n), dtype))


def qr(a: Any, mode: str = "reduced") -> Any:
    x = _matrices(a)
    batch, m, n, dtype = x.shape[:-2], x.shape[-2], x.shape[-1], inexact(x.dtype)
    if mode == "raw":
        return pinv(x), array((*batch, min(m, n)), dtype)
    k = m if mode == "complete" else min(m, n)
    r = array((*batch, k, n), dtype)
    return r if mode == "r" else QRResult(array((*batch, m, k), dtype), r)


def matrix_rank(A: Any, *_: Any, **__: Any) -> Any:
    return array(operand(A).shape[:-2], INT64)


def cond(x: Any, p: Any = None) -> Any:
    return matrix_norm(x)


def vector_norm(x: Any, /, *, axis: Any = None, keepdims: bool = False, ord: Any = 2) -> Any:
    x = operand(x)
    if is_unknown(axis):
        return array(fresh_shape(), magnitude(x.dtype))
    return reduce(array(x.shape), axis, keepdims, magnitude(x.dtype))


def matrix_norm(x: Any, /, *, keepdims: bool = False, ord: Any = "fro") -> Any:
    return vector_norm(x, axis=(-2, -1), keepdims=keepdims)


def norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    x = operand(x)
    if proved(axis is None):
        if proved(ord is not None):
            require(1 <= len(x.shape) <= 2, "takes a vector or a matrix with `ord`, but {} has shape {}", x, x.shape)
    elif not is_unknown(axis) and proved(len(as_shape(axis)) > 2):
        fail("works over one axis or two, not {}", as_shape(axis), code="invalid-argument")
    return vector_norm(x, axis=axis, keepdims=keepdims)


def multi_dot(arrays: Any, *, out: Any = None) -> Any:
    if is_unknown(arrays) or not is_constant(len(arrays)):
        return array(fresh_shape())
    result = arrays[0]
    for factor in arrays[1:]:
        result = _products.dot(result, factor)
    return result


def diagonal(x: Any, /, *, offset: int = 0) -> Any:
    return _shaping.diagonal(x, offset, -2, -1)


def trace(x: Any, /, *, offset: int = 0, dtype: Any = None) -> Any:
    return _products.trace(x, offset, -2, -1, dtype)

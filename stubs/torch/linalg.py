"""`torch.linalg`."""

from typing import Any

from _rules.axes import are_constant, positions, require_min_rank, require_rank
from _rules.products import require_inner
from tenon import (
    Shape,
    as_shape,
    broadcast,
    fail,
    fresh_shape,
    is_constant,
    prod,
    proved,
    require,
    tensor,
    torch_result_type,
    unknown,
)

from . import _products, _selection
from ._arguments import dim_size, given, is_scalar, keywords, known_tensor, tensor_list
from ._dtypes import int32, int64
from ._promotion import chosen, complex_of, real_of, widened
from ._reductions import reduced
from ._results import (
    PLU,
    QR,
    SVD,
    CholeskyInfo,
    Eigen,
    InverseInfo,
    LDLFactor,
    LDLFactorInfo,
    LeastSquares,
    LUFactor,
    LUFactorInfo,
    Polar,
    SignLogDet,
    SolveInfo,
)
from ._tensor import Tensor

matmul = _products.matmul


def _matrices(A: Tensor) -> tuple[Shape, int, int]:
    """The batch sizes, rows and columns."""
    require_min_rank(A, 2)
    return A.shape[:-2], A.shape[-2], A.shape[-1]


def _squares(A: Tensor) -> tuple[Shape, int]:
    batch, rows, columns = _matrices(A)
    require(rows == columns, "takes square matrices, but {} has shape {}", A, A.shape)
    return batch, rows


def _info(A: Tensor) -> Tensor:
    return tensor(A.shape[:-2], int32)


def inv(A: Tensor, *_settings: Any, **_: Any) -> Tensor:
    _squares(A)
    return tensor(A.shape, A.dtype)


cholesky = inv
matrix_exp = inv
matrix_power = inv
matrix_sqrth = inv


def inv_ex(A: Tensor, **_: Any) -> InverseInfo:
    return InverseInfo(inv(A), _info(A))


def cholesky_ex(A: Tensor, **_: Any) -> CholeskyInfo:
    return CholeskyInfo(inv(A), _info(A))


def _batch_with_tolerances(A: Tensor, tolerances: tuple[Any, ...], hermitian: bool) -> Shape:
    if proved(prod(A.shape) == 0):
        return _matrices(A)[0]
    batch = _squares(A)[0] if proved(hermitian) else _matrices(A)[0]
    return broadcast(batch, *[tolerance.shape for tolerance in tolerances if known_tensor(tolerance)])


def pinv(A: Tensor, rcond: Any = None, hermitian: bool = False, *, atol: Any = None, rtol: Any = None) -> Tensor:
    batch = _batch_with_tolerances(A, (rcond, atol, rtol), hermitian)
    return tensor((*batch, A.shape[-1], A.shape[-2]), A.dtype)


def det(A: Tensor, **_: Any) -> Tensor:
    return tensor(_squares(A)[0], A.dtype)


def slogdet(A: Tensor, **_: Any) -> SignLogDet:
    return SignLogDet(det(A), tensor(A.shape[:-2], real_of(A.dtype)))


def cond(A: Tensor, p: Any = None, **_: Any) -> Tensor:
    if is_constant(p) and p not in (None, 2, -2):
        _squares(A)
    return tensor(_matrices(A)[0], real_of(A.dtype))


def matrix_rank(A: Tensor, tol: Any = None, hermitian: bool = False, *, atol: Any = None, rtol: Any = None) -> Tensor:
    return tensor(_batch_with_tolerances(A, (tol, atol, rtol), hermitian), int64)


def eigvals(A: Tensor, **_: Any) -> Tensor:
    _squares(A)
    return tensor(A.shape[:-1], complex_of(A.dtype))


def eig(A: Tensor, **_: Any) -> Eigen:
    return Eigen(eigvals(A), tensor(A.shape, complex_of(A.dtype)))


def eigvalsh(A: Tensor, UPLO: Any = "L", **_: Any) -> Tensor:
    _squares(A)
    return tensor(A.shape[:-1], real_of(A.dtype))


def eigh(A: Tensor, UPLO: Any = "L", **_: Any) -> Eigen:
    return Eigen(eigvalsh(A), tensor(A.shape, A.dtype))


def svdvals(A: Tensor, **_: Any) -> Tensor:
    batch, rows, columns = _matrices(A)
    return tensor((*batch, min(rows, columns)), real_of(A.dtype))


def svd(A: Tensor, full_matrices: bool = True, **_: Any) -> SVD:
    batch, rows, columns = _matrices(A)
    left, right = (rows, columns) if full_matrices else (min(rows, columns), min(rows, columns))
    return SVD(tensor((*batch, rows, left), A.dtype), svdvals(A), tensor((*batch, right, columns), A.dtype))


def qr(A: Tensor, mode: str = "reduced", **_: Any) -> QR:
    batch, rows, columns = _matrices(A)
    inner = rows if mode == "complete" else min(rows, columns)
    return QR(
        tensor((0,) if mode == "r" else (*batch, rows, inner), A.dtype), tensor((*batch, inner, columns), A.dtype)
    )


def _require_tall(A: Tensor) -> None:
    _, rows, columns = _matrices(A)
    require(rows >= columns, "needs at least as many rows as columns, but {} has shape {}", A, A.shape)


def polar(A: Tensor, **_: Any) -> Polar:
    _require_tall(A)
    return Polar(tensor(A.shape, A.dtype), tensor((*A.shape[:-2], A.shape[-1], A.shape[-1]), A.dtype))


def householder_product(A: Tensor, tau: Tensor, **_: Any) -> Tensor:
    _require_tall(A)
    require_min_rank(tau, 1)
    fits = tau.shape[:-1] == A.shape[:-2] and tau.shape[-1] <= A.shape[-1]
    require(
        fits,
        "takes at most one factor for each column: {} has shape {} and {} has shape {}",
        A,
        A.shape,
        tau,
        tau.shape,
    )
    return tensor(A.shape, A.dtype)


def lu(A: Tensor, *, pivot: bool = True, **_: Any) -> PLU:
    batch, rows, columns = _matrices(A)
    inner = min(rows, columns)
    order = tensor((*batch, rows, rows) if pivot else (0,), A.dtype)
    return PLU(order, tensor((*batch, rows, inner), A.dtype), tensor((*batch, inner, columns), A.dtype))


def lu_factor(A: Tensor, **_: Any) -> LUFactor:
    pivots = tensor(svdvals(A).shape, int32)
    return LUFactor(tensor(A.shape, A.dtype), pivots)


def lu_factor_ex(A: Tensor, **_: Any) -> LUFactorInfo:
    factors = lu_factor(A)
    return LUFactorInfo(factors.LU, factors.pivots, _info(A))


def ldl_factor(A: Tensor, **_: Any) -> LDLFactor:
    return LDLFactor(inv(A), tensor(A.shape[:-1], int32))


def ldl_factor_ex(A: Tensor, **_: Any) -> LDLFactorInfo:
    return LDLFactorInfo(inv(A), tensor(A.shape[:-1], int32), _info(A))


def solve_triangular(A: Tensor, B: Tensor, *, left: bool = True, **_: Any) -> Tensor:
    batch, side = _squares(A)
    others, rows, columns = _matrices(B)
    require_inner(A, B, side, rows if left else columns)
    return tensor((*broadcast(batch, others), rows, columns), B.dtype)


def _holds_vectors(A: Tensor, B: Tensor) -> bool:
    return len(B.shape) == 1 or B.shape == A.shape[:-1]


def solve(A: Tensor, B: Tensor, *, left: bool = True, **_: Any) -> Tensor:
    batch, side = _squares(A)
    if not (is_constant(len(A.shape)) and is_constant(len(B.shape))):
        return tensor(fresh_shape(), B.dtype)
    if _holds_vectors(A, B):
        require_inner(A, B, side, B.shape[-1])
        return tensor((*batch, side), B.dtype)
    return solve_triangular(A, B, left=left)


def solve_ex(A: Tensor, B: Tensor, *, left: bool = True, **_: Any) -> SolveInfo:
    return SolveInfo(solve(A, B, left=left), _info(A))


def lu_solve(LU: Tensor, pivots: Tensor, B: Tensor, *, left: bool = True, **_: Any) -> Tensor:
    result = solve_triangular(LU, B, left=left)
    shape = LU.shape[:-1]
    require(pivots.shape == shape, "takes pivots of shape {}, but {} has shape {}", shape, pivots, pivots.shape)
    return result


def ldl_solve(LD: Tensor, pivots: Tensor, B: Tensor, **_: Any) -> Tensor:
    return lu_solve(LD, pivots, B)


def lstsq(A: Tensor, B: Tensor, rcond: Any = None, **_: Any) -> LeastSquares:
    batch, rows, columns = _matrices(A)
    require_min_rank(B, 1)
    if not (is_constant(len(A.shape)) and is_constant(len(B.shape))):
        shape = fresh_shape()
    elif len(B.shape) < len(A.shape):
        require_inner(A, B, rows, B.shape[-1])
        shape = (*broadcast(batch, B.shape[:-1]), columns)
    else:
        require(
            len(A.shape) == len(B.shape),
            "needs equal ranks, but {} has shape {} and {} has shape {}",
            A,
            A.shape,
            B,
            B.shape,
        )
        require_inner(A, B, rows, B.shape[-2])
        shape = (*broadcast(batch, B.shape[:-2]), columns, B.shape[-1])
    rest = unknown("leaves some results empty, depending on the driver and the data")
    return LeastSquares(tensor(shape, A.dtype), rest, rest, rest)


def tensorinv(A: Tensor, ind: int = 2, **_: Any) -> Tensor:
    first, second = A.shape[:ind], A.shape[ind:]
    message = "needs as many elements in {} as in {}: {} has shape {}"
    require(prod(first) == prod(second), message, first, second, A, A.shape)
    return tensor(second + first, A.dtype)


def tensorsolve(A: Tensor, B: Tensor, dims: Any = None, **_: Any) -> Tensor:
    shape = A.shape
    if dims is not None:
        if not (are_constant(as_shape(dims)) and is_constant(len(shape))):
            return tensor(fresh_shape(), A.dtype)
        moved = positions(A, as_shape(dims))
        shape = (*[size for at, size in enumerate(shape) if at not in moved], *[shape[at] for at in moved])
    result = shape[len(B.shape) :]
    fits = prod(result) == prod(B.shape) and prod(shape[: len(B.shape)]) == prod(B.shape)
    require(fits, "needs a square system, but {} has shape {} and {} has shape {}", A, A.shape, B, B.shape)
    return tensor(result, A.dtype)


@keywords
def vector_norm(x: Tensor, ord: Any = 2, dim: Any = None, keepdim: bool = False, *, dtype: Any = None) -> Tensor:
    return reduced(x, dim, keepdim, real_of(chosen(dtype, x.dtype)))


@keywords
def matrix_norm(
    input: Tensor, ord: Any = "fro", dim: Any = (-2, -1), keepdim: bool = False, *, dtype: Any = None
) -> Tensor:
    require_min_rank(input, 2)
    count = len(as_shape(dim))
    require(count == 2, "reduces 2 axes, not {}", count, code="invalid-argument")
    return vector_norm(input, ord, dim, keepdim, dtype=dtype)


@keywords
def norm(input: Tensor, ord: Any = None, dim: Any = None, keepdim: bool = False, *, dtype: Any = None) -> Tensor:
    if given(ord) and dim is None:
        require(len(input.shape) <= 2, "takes a 1-d or 2-d input, but {} has shape {}", input, input.shape)
    if given(ord) and isinstance(ord, str):
        return matrix_norm(input, ord, (-2, -1) if dim is None else dim, keepdim, dtype=dtype)
    if given(dim) and proved(len(as_shape(dim)) > 2):
        fail("reduces 1 or 2 axes, not {}", len(dim), code="invalid-argument")
    return vector_norm(input, ord, dim, keepdim, dtype=dtype)


@keywords
def cross(input: Tensor, other: Tensor, *, dim: int = -1) -> Tensor:
    return _products.cross(input, other, dim)


@keywords
def vecdot(x: Tensor, y: Tensor, *, dim: int = -1) -> Tensor:
    return reduced(tensor(broadcast(x.shape, y.shape)), dim, False, torch_result_type(x, y))


def diagonal(A: Tensor, *, offset: int = 0, dim1: int = -2, dim2: int = -1) -> Tensor:
    return _selection.diagonal(A, offset, dim1, dim2)


@keywords
def multi_dot(tensors: Any) -> Tensor:
    parts = tensor_list(tensors)
    if not is_constant(len(parts)):
        return tensor(fresh_shape())
    require(len(parts) >= 2, "needs at least 2 inputs", code="invalid-argument")
    for end in (parts[0], parts[-1]):
        require(len(end.shape) <= 2, "takes a 1-d or 2-d input, but {} has shape {}", end, end.shape)
    result = parts[0]
    for part in parts[1:-1]:
        require_rank(part, 2)
        result = matmul(result, part)
    return matmul(result, parts[-1])


def vander(x: Tensor, N: int | None = None) -> Tensor:
    shape = (1,) if is_scalar(x) else x.shape
    return tensor((*shape, dim_size(x, -1) if N is None else N), widened(x.dtype))

"""The linear algebra that predates `torch.linalg`, in terms of it."""

from typing import Any

from _rules.axes import require_min_rank, require_rank
from tenon import require, tensor

from . import linalg
from ._promotion import real_of
from ._results import PLU, QR, LegacySVD, Reflectors, SignLogDet, TriangularSolution
from ._tensor import Tensor
from ._views import adjoint


def inverse(input: Tensor, *_settings: Any, **_: Any) -> Tensor:
    return linalg.inv(input)


cholesky = inverse
cholesky_inverse = inverse
matrix_exp = inverse
matrix_power = inverse


def pinverse(input: Tensor, rcond: Any = None) -> Tensor:
    return linalg.pinv(input)


def det(input: Tensor) -> Tensor:
    return linalg.det(input)


logdet = det


def slogdet(input: Tensor) -> SignLogDet:
    return linalg.slogdet(input)


def svd(input: Tensor, some: bool = True, compute_uv: bool = True) -> LegacySVD:
    factors = linalg.svd(input, not (some and compute_uv))
    return LegacySVD(factors.U, factors.S, adjoint(factors.Vh))


def svd_lowrank(A: Tensor, q: int | None = 6, niter: Any = 2, M: Any = None) -> tuple[Tensor, Tensor, Tensor]:
    require_min_rank(A, 2)
    batch, rows, columns = A.shape[:-2], A.shape[-2], A.shape[-1]
    rank = min(6 if q is None else q, rows, columns)
    left, right = tensor((*batch, rows, rank), A.dtype), tensor((*batch, columns, rank), A.dtype)
    return left, tensor((*batch, rank), real_of(A.dtype)), right


def pca_lowrank(A: Tensor, q: int | None = None, center: Any = True, niter: Any = 2) -> tuple[Tensor, Tensor, Tensor]:
    return svd_lowrank(A, q)


def qr(input: Tensor, some: bool = True) -> QR:
    return linalg.qr(input, "reduced" if some else "complete")


def geqrf(input: Tensor) -> Reflectors:
    factors = tensor(linalg.svdvals(input).shape, input.dtype)
    return Reflectors(tensor(input.shape, input.dtype), factors)


def orgqr(input: Tensor, input2: Tensor) -> Tensor:
    return linalg.householder_product(input, input2)


def ormqr(input: Tensor, input2: Tensor, input3: Tensor, left: bool = True, transpose: Any = False) -> Tensor:
    require_min_rank(input, 2)
    require_min_rank(input3, 2)
    batch, side = input.shape[:-2], input3.shape[-2] if left else input3.shape[-1]
    message = "cannot apply the reflectors {}, of shape {}, to {}, of shape {}"
    require(input3.shape[:-2] == batch and input.shape[-2] == side, message, input, input.shape, input3, input3.shape)
    factors = (*batch, min(side, input.shape[-1]))
    require(input2.shape == factors, "takes factors of shape {}, but {} has shape {}", factors, input2, input2.shape)
    return tensor(input3.shape, input3.dtype)


def lu(A: Tensor, pivot: Any = True, get_infos: bool = False) -> tuple[Tensor, ...]:
    factors = linalg.lu_factor_ex(A)
    return (factors.LU, factors.pivots, factors.info) if get_infos else (factors.LU, factors.pivots)


def lu_unpack(LU_data: Tensor, LU_pivots: Tensor, unpack_data: bool = True, unpack_pivots: bool = True) -> PLU:
    factors = linalg.lu(LU_data, pivot=unpack_pivots)
    if unpack_pivots:
        shape = linalg.svdvals(LU_data).shape
        require(
            LU_pivots.shape == shape, "takes pivots of shape {}, but {} has shape {}", shape, LU_pivots, LU_pivots.shape
        )
    return factors if unpack_data else PLU(factors.P, tensor((0,), LU_data.dtype), tensor((0,), LU_data.dtype))


def lu_solve(input: Tensor, LU_data: Tensor, LU_pivots: Tensor) -> Tensor:
    return linalg.lu_solve(LU_data, LU_pivots, input)


def cholesky_solve(input: Tensor, input2: Tensor, upper: Any = False) -> Tensor:
    return linalg.solve_triangular(input2, input)


def triangular_solve(input: Tensor, A: Tensor, *_settings: Any, **_: Any) -> TriangularSolution:
    solution = linalg.solve_triangular(A, input)
    return TriangularSolution(solution, tensor(solution.shape[:-2] + A.shape[-2:], A.dtype))


def vander(x: Tensor, N: int | None = None, increasing: Any = False) -> Tensor:
    require_rank(x, 1)
    return linalg.vander(x, N)

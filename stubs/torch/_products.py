"""Products of vectors, matrices and tensors."""

from typing import Any

from _rules.axes import are_constant, position, require_min_rank, require_rank
from _rules.broadcasting import require_expands
from _rules.einsum import einsum_shape, sublist_shape
from _rules.products import matmul_shape, require_inner, tensordot_shape
from numpy import ndarray
from tenon import (
    DType,
    as_shape,
    broadcast,
    dtype_kind,
    dtype_name,
    fail,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
    tensor,
    torch_result_type,
    with_properties,
)

from ._arguments import is_scalar, keywords, known_tensor, tensor_list, unpacked, written
from ._devices import require_one_device
from ._precision import computed, require_one_precision
from ._promotion import UNKNOWN, chosen, narrows
from ._tensor import Tensor


def _product_dtype(a: Tensor, b: Tensor) -> DType:
    require_one_device(a, b)
    if dtype_kind(a.dtype) != dtype_kind(b.dtype) and (narrows(a.dtype, b.dtype) or narrows(b.dtype, a.dtype)):
        message = "needs operands of one dtype, but {} holds {} and {} holds {}"
        fail(message, a, a.dtype, b, b.dtype, code="invalid-argument")
    ours, theirs = dtype_name(a.dtype), dtype_name(b.dtype)
    if ours is None or theirs is None or ours == theirs:
        return computed(a.dtype)
    require_one_precision(a, b)
    return UNKNOWN


def matmul(input: Tensor, other: Tensor, *, out: Any = None) -> Tensor:
    result = tensor(matmul_shape(input, other), _product_dtype(input, other))
    return with_properties(result, is_contiguous=True) if out is None else written(result, out)


def matmul_operator(input: Tensor, other: Tensor) -> Tensor:
    """With one of NumPy's arrays, `@` is NumPy's, which takes any two dtypes."""
    return tensor(matmul_shape(input, other)) if proved(isinstance(other, ndarray)) else matmul(input, other)


def _ranked(a: Tensor, left: int, b: Tensor, right: int) -> Tensor:
    require_rank(a, left)
    require_rank(b, right)
    return matmul(a, b)


@keywords
def mm(input: Tensor, mat2: Tensor, out_dtype: Any = None) -> Tensor:
    result = _ranked(input, 2, mat2, 2)
    return tensor(result.shape, chosen(out_dtype, result.dtype))


@keywords
def mv(input: Tensor, vec: Tensor) -> Tensor:
    return _ranked(input, 2, vec, 1)


@keywords
def dot(input: Tensor, tensor: Tensor) -> Tensor:
    return _ranked(input, 1, tensor, 1)


@keywords
def vdot(input: Tensor, other: Tensor) -> Tensor:
    return _ranked(input, 1, other, 1)


@keywords
def bmm(input: Tensor, mat2: Tensor, out_dtype: Any = None) -> Tensor:
    require_rank(input, 3)
    require_rank(mat2, 3)
    a, b = input.shape, mat2.shape
    require(a[0] == b[0], "needs equal batch sizes, but {} has shape {} and {} has shape {}", input, a, mat2, b)
    require_inner(input, mat2, a[2], b[1])
    dtype = chosen(out_dtype, _product_dtype(input, mat2))
    return with_properties(tensor((a[0], a[1], b[2]), dtype), is_contiguous=True)


@keywords
def outer(input: Tensor, vec2: Tensor) -> Tensor:
    require_rank(input, 1)
    require_rank(vec2, 1)
    return tensor(input.shape + vec2.shape, torch_result_type(input, vec2))


ger = outer


def _added(input: Tensor, product: Tensor) -> Tensor:
    require_expands(input, product.shape)
    return product


@keywords
def addmm(input: Tensor, mat1: Tensor, mat2: Tensor, *, beta: Any = 1, alpha: Any = 1) -> Tensor:
    return _added(input, mm(mat1, mat2))


@keywords
def addmv(input: Tensor, mat: Tensor, vec: Tensor, *, beta: Any = 1, alpha: Any = 1) -> Tensor:
    return _added(input, mv(mat, vec))


@keywords
def addr(input: Tensor, vec1: Tensor, vec2: Tensor, *, beta: Any = 1, alpha: Any = 1) -> Tensor:
    product = _added(input, outer(vec1, vec2))
    return tensor(product.shape, torch_result_type(input, product))


@keywords
def baddbmm(input: Tensor, batch1: Tensor, batch2: Tensor, *, beta: Any = 1, alpha: Any = 1) -> Tensor:
    return _added(input, bmm(batch1, batch2))


@keywords
def addbmm(input: Tensor, batch1: Tensor, batch2: Tensor, *, beta: Any = 1, alpha: Any = 1) -> Tensor:
    products = bmm(batch1, batch2)
    return _added(input, tensor(products.shape[1:], products.dtype))


@keywords
def inner(input: Tensor, other: Tensor) -> Tensor:
    dtype = torch_result_type(input, other)
    if is_scalar(input) or is_scalar(other):
        return tensor(input.shape + other.shape, dtype)
    return tensor(tensordot_shape(input, other, (-1,), (-1,)), dtype)


@keywords
def tensordot(a: Tensor, b: Tensor, dims: Any = 2) -> Tensor:
    dtype = _product_dtype(a, b)
    if is_unknown(dims) or known_tensor(dims) or (isinstance(dims, int) and not is_constant(dims)):
        return tensor(fresh_shape(), dtype)
    if isinstance(dims, int):
        require(dims >= 0, "cannot sum over {} axes", dims, code="invalid-argument")
        dims = (list(range(-dims, 0)), list(range(dims)))
    return tensor(tensordot_shape(a, b, as_shape(dims[0]), as_shape(dims[1]), stretch=True), dtype)


@keywords
def kron(input: Tensor, other: Tensor) -> Tensor:
    a, b = input.shape, other.shape
    dtype = torch_result_type(input, other)
    if not (is_constant(len(a)) and is_constant(len(b))):
        return tensor(fresh_shape(), dtype)
    a, b = (1,) * (len(b) - len(a)) + a, (1,) * (len(a) - len(b)) + b
    return tensor([left * right for left, right in zip(a, b)], dtype)


@keywords
def cross(input: Tensor, other: Tensor, dim: int | None = None) -> Tensor:
    a, b = input.shape, other.shape
    require(len(a) == len(b), "needs equal ranks, but {} has shape {} and {} has shape {}", input, a, other, b)
    if dim is not None:
        for x in (input, other):
            require(x.shape[position(x, dim)] == 3, "needs size 3 on axis {}, but {} has shape {}", dim, x, x.shape)
    elif are_constant(a):
        require(3 in a, "needs an axis of size 3, but {} has shape {}", input, a)
    return tensor(broadcast(input.shape, other.shape), input.dtype)


def cdist(x1: Tensor, x2: Tensor, p: Any = 2.0, compute_mode: Any = None) -> Tensor:
    require_min_rank(x1, 2)
    require_min_rank(x2, 2)
    a, b = x1.shape, x2.shape
    require_inner(x1, x2, a[-1], b[-1])
    return tensor((*broadcast(a[:-2], b[:-2]), a[-2], b[-2]), x1.dtype)


def einsum(*args: Any) -> Tensor:
    if not is_constant(len(args)) or is_unknown(args[0]):
        return tensor(fresh_shape())
    if known_tensor(args[0]):
        count = len(args) // 2
        operands = tensor_list(args[: 2 * count : 2])
        shape = sublist_shape(operands, args[1::2] + args[2 * count :])
    else:
        operands = tensor_list(unpacked(args[1:]))
        if not is_constant(len(operands)):
            return tensor(fresh_shape())
        shape = einsum_shape(args[0], operands)
    return tensor(shape, computed(torch_result_type(*operands)))


def chain_matmul(*matrices: Tensor) -> Tensor:
    result = matrices[0]
    for matrix in matrices[1:]:
        result = mm(result, matrix)
    return result

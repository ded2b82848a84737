"""Matrix products and contractions."""

from collections.abc import Sequence
from typing import Any

from tenon import Shape, broadcast, fresh_shape, proved, require

from .axes import are_constant, positions, reduced_shape, require_min_rank


def require_inner(a: Any, b: Any, left: int, right: int) -> None:
    """Require that the sizes `left` of `a` and `right` of `b`, which a product sums over, agree."""
    message = "needs inner sizes {} and {} to be equal: {} has shape {} and {} has shape {}"
    require(left == right, message, left, right, a, a.shape, b, b.shape)


def matmul_shape(a: Any, b: Any) -> Shape:
    require_min_rank(a, 1)
    require_min_rank(b, 1)
    left, right = a.shape, b.shape
    if not proved(len(right) == 1) and not proved(len(right) >= 2) and not proved(len(left) >= 2):
        return fresh_shape()
    if len(right) == 1:
        require_inner(a, b, left[-1], right[0])
        return left[:-1]
    require_inner(a, b, left[-1], right[-2])
    if proved(len(right) == 2):
        return (*left[:-1], right[-1])
    if proved(len(left) == 1):
        return (*right[:-2], right[-1])
    if not proved(len(left) >= 2):
        return (*fresh_shape(), right[-1])
    return (*broadcast(left[:-2], right[:-2]), left[-2], right[-1])


def tensordot_shape(a: Any, b: Any, left: Sequence[int], right: Sequence[int], *, stretch: bool = False) -> Shape:
    """Sum over the axes `left` of `a` and `right` of `b`. With `stretch`, a size of 1 pairs with any."""
    if not (are_constant(left) and are_constant(right)):
        return fresh_shape()
    require(len(left) == len(right), "pairs {} axes with {}", len(left), len(right), code="invalid-argument")
    for i, j in zip(positions(a, left), positions(b, right)):
        if not (stretch and (a.shape[i] == 1 or b.shape[j] == 1)):
            require_inner(a, b, a.shape[i], b.shape[j])
    return reduced_shape(a, left) + reduced_shape(b, right)

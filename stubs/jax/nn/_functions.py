"""The functions of `jax.nn` that are not elementwise."""

from typing import Any

from _rules.axes import position, reduced_shape, resized
from tenon import fresh_shape, is_constant, is_unknown, proved, require

from .._dtypes import default, element_of, inexact, strong_inexact, to_dtype
from .._operands import converted, make, operand


def softmax(x: Any, axis: Any = -1, *_: Any, **__: Any) -> Any:
    x = operand(x)
    if not is_unknown(axis):
        reduced_shape(x, axis)
    return converted(x, strong_inexact)


standardize = softmax


def glu(x: Any, axis: int = -1) -> Any:
    x = operand(x)
    at = position(x, axis)
    require(x.shape[at] % 2 == 0, "halves an axis of size {}: {} has shape {}", x.shape[at], x, x.shape)
    return make(resized(x.shape, at, x.shape[at] // 2), inexact(element_of(x)))


def one_hot(x: Any, num_classes: int, *, dtype: Any = None, axis: Any = -1) -> Any:
    x, element = operand(x), to_dtype(dtype, default("float"))
    if not proved(isinstance(axis, int)):
        return make(fresh_shape(), element)
    at = position(x, axis, 1)
    return make((*x.shape[:at], num_classes, *x.shape[at:]), element)


def _require_scores(weights: Any, scores: tuple[int, ...]) -> None:
    if is_unknown(weights) or weights is None:
        return
    x = operand(weights)
    for at in range(1, min(len(x.shape), len(scores)) + 1) if is_constant(len(x.shape)) else ():
        message = "has scores of shape {}, but {} has shape {}"
        require(x.shape[-at] == scores[-at] or x.shape[-at] == 1, message, scores, x, x.shape)


def dot_product_attention(
    query: Any, key: Any, value: Any, bias: Any = None, mask: Any = None, *, return_residual: bool = False, **_: Any
) -> Any:
    q, k, v = operand(query), operand(key), operand(value)
    for x in (q, k, v):
        require(len(x.shape) <= 4, "takes at most 4 axes, but {} has shape {}", x, x.shape)
    if all(proved(len(x.shape) >= 3) for x in (q, k, v)):
        message = "needs keys and values of one shape, but {} has shape {} and {} has shape {}"
        require(k.shape[-3:] == v.shape[-3:], message, k, k.shape, v, v.shape)
        message = "needs queries that fit the keys' batch, heads and width, but {} has shape {} and {} has shape {}"
        require(q.shape[-1] == k.shape[-1] and q.shape[-2] % k.shape[-2] == 0, message, q, q.shape, k, k.shape)
        if proved(len(q.shape) == 4 and len(k.shape) == 4):
            require(q.shape[0] == k.shape[0], message, q, q.shape, k, k.shape)
        for weights in (bias, mask):
            _require_scores(weights, (q.shape[-2], q.shape[-3], k.shape[-3]))
    result = make(q.shape, element_of(q))
    return (result, make(q.shape[:-1], result.dtype)) if return_residual else result

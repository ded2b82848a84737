"""Losses. None takes the mean over examples."""

from typing import Any

import jax.numpy as jnp
from _rules.axes import position, reduced_shape, require_rank
from _rules.broadcasting import warn_of_stray_axis
from jax._dtypes import element_of, inexact, strong_inexact
from jax._operands import combined, converted, make, operand, require_integers
from tenon import broadcast, fresh_shape, is_unknown, proved, require


def _paired(first: Any, second: Any) -> Any:
    result = combined(inexact, first, second)
    warn_of_stray_axis(operand(first), operand(second))
    return result


def squared_error(predictions: Any, targets: Any = None) -> Any:
    if proved(targets is None):
        return converted(predictions)
    x, y = operand(predictions), operand(targets)
    require(x.shape == y.shape, "needs equal shapes, but {} has shape {} and {} has shape {}", x, x.shape, y, y.shape)
    return combined(inexact, x, y)


l2_loss = squared_error


def huber_loss(predictions: Any, targets: Any = None, *_: Any, **__: Any) -> Any:
    return converted(predictions) if proved(targets is None) else _paired(predictions, targets)


log_cosh = huber_loss


def sigmoid_binary_cross_entropy(logits: Any, labels: Any, **_: Any) -> Any:
    return make(_paired(logits, labels).shape, element_of(logits))


sigmoid_focal_loss = sigmoid_binary_cross_entropy


def hinge_loss(predictor_outputs: Any, targets: Any) -> Any:
    return make(_paired(predictor_outputs, targets).shape)


def softmax_cross_entropy(logits: Any, labels: Any, axis: Any = -1, where: Any = None, **_: Any) -> Any:
    return jnp.sum(combined(inexact, logits, labels), axis)


safe_softmax_cross_entropy = poly_loss_cross_entropy = softmax_cross_entropy


def softmax_cross_entropy_with_integer_labels(logits: Any, labels: Any, axis: Any = -1, where: Any = None) -> Any:
    x, y = operand(logits), operand(labels)
    require_integers(y, "labels")
    if is_unknown(axis) or not isinstance(axis, int):
        return make(fresh_shape(), strong_inexact(element_of(x)))
    position(x, axis)
    message = "needs a label for each row of logits, but {} has shape {} and {} has shape {}"
    require(len(y.shape) == len(x.shape) - 1, message, x, x.shape, y, y.shape)
    rows = reduced_shape(x, axis)
    if proved(len(rows) == 1):
        require(rows[0] == y.shape[0] or rows[0] == 1 or y.shape[0] == 1, message, x, x.shape, y, y.shape)
    return make(broadcast(rows, y.shape), strong_inexact(element_of(x)))


def kl_divergence(log_predictions: Any, targets: Any, axis: Any = -1, where: Any = None) -> Any:
    return softmax_cross_entropy(log_predictions, targets, axis)


def cosine_similarity(predictions: Any, targets: Any, *_: Any, axis: Any = -1, **__: Any) -> Any:
    return softmax_cross_entropy(predictions, targets, axis)


cosine_distance = cosine_similarity


def triplet_margin_loss(anchors: Any, positives: Any, negatives: Any, axis: Any = -1, *_: Any, **__: Any) -> Any:
    return jnp.sum(combined(inexact, anchors, positives, negatives), axis)


def smooth_labels(labels: Any, alpha: Any, **_: Any) -> Any:
    return converted(labels, inexact)


def ctc_loss(logits: Any, logit_paddings: Any, labels: Any, label_paddings: Any, *_: Any, **__: Any) -> Any:
    x = operand(logits)
    require_rank(x, 3)
    return make(x.shape[:1])

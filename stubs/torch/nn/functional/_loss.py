"""Losses."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import (
    DType,
    Shape,
    broadcast,
    dtype_kind,
    fail,
    fresh_shape,
    is_constant,
    is_marked,
    prod,
    proved,
    require,
    shape_of,
    tensor,
    torch_result_type,
    warn,
)

from torch import Tensor
from torch._arguments import require_tensor
from torch._contents import require_below
from torch._devices import require_one_device
from torch._mistakes import warn_of_softmax
from torch._precision import require_one_precision
from torch._promotion import require_floats

from ._checks import (
    is_sequence,
    optionally_batched,
    require_expandable,
    require_indices,
    require_shape,
)
from ._linear import pairwise_distance

_TARGET = "takes a target of shape {} for {} of shape {}, but {} has shape {}"


def _reduced(shape: Shape, dtype: DType, reduction: Any, reduce: Any = None) -> Tensor:
    """The loss, from the shape that it has before reduction. The older flag `reduce` overrides `reduction`."""
    if proved(reduce is False):
        return tensor(shape, dtype)
    if proved(reduce is True):
        return tensor((), dtype)
    return tensor(shape if reduction == "none" else (), dtype)


def _require_target(input: Tensor, target: Tensor, wanted: Shape) -> None:
    require(target.shape == wanted, _TARGET, wanted, input, input.shape, target, target.shape)


def _require_same_rank(first: Tensor, second: Tensor) -> None:
    message = "takes tensors with as many axes, but {} has shape {} and {} has shape {}"
    require(len(first.shape) == len(second.shape), message, first, first.shape, second, second.shape)


# Losses that compare element by element


def _regression(input: Tensor, target: Tensor, reduction: Any, reduce: Any = None) -> Tensor:
    require_tensor(input)
    require_tensor(target)
    require_one_device(input, target, but_for_numbers=True)
    shape = broadcast(input.shape, target.shape)
    pairwise_on_purpose = proved(reduction == "none") and (is_marked(input) or is_marked(target))
    if is_constant(len(shape)) and not pairwise_on_purpose and not proved(prod(shape) == prod(input.shape)):
        message = "broadcasts {} of shape {} and {} of shape {} to {}, instead of pairing their elements"
        warn(prod(input.shape) == prod(target.shape), message, input, input.shape, target, target.shape, shape)
    return _reduced(shape, torch_result_type(input, target), reduction, reduce)


def mse_loss(
    input: Tensor,
    target: Tensor,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
    weight: Tensor | None = None,
) -> Tensor:
    require_shape(weight, input.shape, "weights")
    return _regression(input, target, reduction, reduce)


def l1_loss(
    input: Tensor,
    target: Tensor,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
    weight: Tensor | None = None,
) -> Tensor:
    loss = mse_loss(input, target, size_average, reduce, reduction, weight)
    return loss.abs() if dtype_kind(loss.dtype) == "complex" else loss


def smooth_l1_loss(
    input: Tensor,
    target: Tensor,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
    beta: Any = 1.0,
) -> Tensor:
    return _regression(input, target, reduction, reduce)


def huber_loss(
    input: Tensor, target: Tensor, reduction: str = "mean", delta: Any = 1.0, weight: Tensor | None = None
) -> Tensor:
    return mse_loss(input, target, None, None, reduction, weight)


def kl_div(
    input: Tensor,
    target: Tensor,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
    log_target: Any = False,
) -> Tensor:
    return _regression(input, target, reduction, reduce)


def poisson_nll_loss(
    input: Tensor,
    target: Tensor,
    log_input: Any = True,
    full: Any = False,
    size_average: Any = None,
    eps: Any = 1e-8,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    loss = _regression(input, target, reduction, reduce)
    return tensor(loss.shape, torch_result_type(loss, 1.0))


def gaussian_nll_loss(
    input: Tensor, target: Tensor, var: Any, full: Any = False, eps: Any = 1e-6, reduction: str = "mean"
) -> Tensor:
    shape, variances = input.shape, shape_of(var)
    if is_constant(len(variances)) and is_constant(len(shape)) and len(variances) > 0 and variances != shape[:-1]:
        require(
            len(variances) == len(shape),
            "takes a variance for {} of shape {}, not one of shape {}",
            input,
            shape,
            variances,
        )
        require_expandable(var, shape)
    return _regression(input, target, reduction)


def hinge_embedding_loss(
    input: Tensor,
    target: Tensor,
    margin: Any = 1.0,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    return tensor(_regression(input, target, reduction, reduce).shape, input.dtype)


def soft_margin_loss(
    input: Tensor, target: Tensor, size_average: Any = None, reduce: Any = None, reduction: str = "mean"
) -> Tensor:
    require_expandable(target, input.shape)
    return _reduced(input.shape, input.dtype, reduction, reduce)


def binary_cross_entropy(
    input: Tensor,
    target: Tensor,
    weight: Tensor | None = None,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    _require_target(input, target, input.shape)
    require_floats(target)
    require_one_device(input, target, but_for_numbers=True)
    require_expandable(weight, input.shape)
    return _reduced(input.shape, input.dtype, reduction, reduce)


def binary_cross_entropy_with_logits(
    input: Tensor,
    target: Tensor,
    weight: Tensor | None = None,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
    pos_weight: Tensor | None = None,
) -> Tensor:
    require_expandable(pos_weight, input.shape)
    loss = binary_cross_entropy(input, target, weight, size_average, reduce, reduction)
    return tensor(loss.shape, target.dtype)


# Losses over classes


def _require_class_weights(weight: Any, input: Tensor) -> None:
    if proved(weight is not None) and is_constant(len(input.shape)):
        require_shape(weight, input.shape[1:2] or input.shape, "class weights")


def _per_sample(input: Tensor) -> Shape:
    """The shape of `input` without its class axis, which is the second unless it is the only one."""
    shape = input.shape
    if proved(len(shape) == 1):
        return ()
    return shape[:1] + shape[2:] if proved(len(shape) >= 2) else fresh_shape(len(shape) - 1)


def nll_loss(
    input: Tensor,
    target: Tensor,
    weight: Tensor | None = None,
    size_average: Any = None,
    ignore_index: Any = -100,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    warn_of_softmax(input, "the logarithms of probabilities")
    return _picked_loss(input, target, weight, ignore_index, reduce, reduction)


def _picked_loss(input: Tensor, target: Tensor, weight: Any, ignore_index: Any, reduce: Any, reduction: str) -> Tensor:
    require_floats(input)
    require_min_rank(input, 1)
    require_indices(target, "int64", "uint8")
    require_one_device(input, target, weight, but_for_numbers=True)
    if proved(weight is not None):
        require_one_precision(input, weight)
    _require_class_weights(weight, input)
    if proved(len(input.shape) == 1):
        if not proved(target.shape == (1,)):
            _require_target(input, target, ())
        return tensor((), input.dtype)
    if proved(len(target.shape) >= 1):
        require_min_rank(input, 2)
    if proved(len(input.shape) >= 2):
        _require_target(input, target, _per_sample(input))
        require_below(target, input.shape[1], "classes", ignore_index)
    return _reduced(target.shape, input.dtype, reduction, reduce)


def cross_entropy(
    input: Tensor,
    target: Tensor,
    weight: Tensor | None = None,
    size_average: Any = None,
    ignore_index: Any = -100,
    reduce: Any = None,
    reduction: str = "mean",
    label_smoothing: Any = 0.0,
) -> Tensor:
    """The target holds either the index of a class, or the probability of each."""
    require_floats(input)
    require_tensor(target)
    require_min_rank(input, 1)
    warn_of_softmax(input, "raw scores")
    shape, kind = input.shape, dtype_kind(target.dtype)
    if kind == "int" or (kind is None and proved(len(target.shape) < len(shape))):
        return _picked_loss(input, target, weight, ignore_index, reduce, reduction)
    _require_class_weights(weight, input)
    if kind is not None:
        message = "takes integer classes, or probabilities of shape {}, but {} has shape {} and dtype {}"
        require(target.shape == shape, message, shape, target, target.shape, target.dtype)
    elif proved(len(shape) >= 2):
        classes = _per_sample(input)
        if is_constant(len(target.shape)):
            require(
                target.shape == classes or target.shape == shape, _TARGET, classes, input, shape, target, target.shape
            )
        else:
            require(len(target.shape) >= 1, _TARGET, classes, input, shape, target, target.shape)
            require(target.shape[0] == shape[0], _TARGET, classes, input, shape, target, target.shape)
    dtype = torch_result_type(input, target) if kind == "float" else input.dtype
    return _reduced(_per_sample(input), dtype, reduction, reduce)


def linear_cross_entropy(
    input: Tensor,
    linear_weight: Tensor,
    target: Tensor,
    *,
    linear_bias: Tensor | None = None,
    weight: Tensor | None = None,
    reduction: str = "mean",
    ignore_index: Any = None,
    **_: Any,
) -> Tensor:
    shape, weights = optionally_batched(input, 1), linear_weight.shape
    require_min_rank(linear_weight, 2)
    require(shape[-1] == weights[-1], "takes {} features, but {} has shape {}", weights[-1], input, shape)
    require_shape(linear_bias, weights[:-1], "a bias")
    if proved(len(weights) > 2 and len(shape) == 1):
        fail("takes a batch for weights of shape {}, but {} has shape {}", weights, input, shape)
    scores, ignored = tensor(shape[:-1] + weights[:-1], input.dtype), -100 if ignore_index is None else ignore_index
    return cross_entropy(scores, target, weight, ignore_index=ignored, reduction=reduction)


def _require_scores(input: Tensor) -> None:
    shape = input.shape
    require(len(shape) <= 2, "takes at most 2 axes, but {} has shape {}", input, shape)
    if proved(shape[-1:] == (0,)):
        fail("takes at least one class, but {} has shape {}", input, shape)


def multi_margin_loss(
    input: Tensor,
    target: Tensor,
    p: Any = 1,
    margin: Any = 1.0,
    weight: Tensor | None = None,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    _require_scores(input)
    require_indices(target)
    samples = input.shape[:-1]
    fits = len(target.shape) <= 1 and prod(target.shape) == prod(samples)
    require(fits, _TARGET, samples, input, input.shape, target, target.shape)
    require_shape(weight, (prod(input.shape[-1:]),), "class weights")
    return _reduced(target.shape, input.dtype, reduction, reduce)


def multilabel_margin_loss(
    input: Tensor, target: Tensor, size_average: Any = None, reduce: Any = None, reduction: str = "mean"
) -> Tensor:
    _require_scores(input)
    if not proved(len(input.shape) + len(target.shape) == 1 and prod(input.shape) == prod(target.shape)):
        _require_target(input, target, input.shape)
    return _reduced(input.shape[:-1], input.dtype, reduction, reduce)


def multilabel_soft_margin_loss(
    input: Tensor,
    target: Tensor,
    weight: Tensor | None = None,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    require_min_rank(input, 1)
    shape = broadcast(input.shape, target.shape, () if weight is None else weight.shape)
    axis = len(input.shape) - 1
    return _reduced(shape[:axis] + shape[axis + 1 :], torch_result_type(input, target), reduction, reduce)


def ctc_loss(
    log_probs: Tensor,
    targets: Tensor,
    input_lengths: Any,
    target_lengths: Any,
    blank: Any = 0,
    reduction: str = "mean",
    zero_infinity: Any = False,
) -> Tensor:
    shape = optionally_batched(log_probs, 2)
    optionally_batched(targets, 1)
    batch = shape[1:-1]
    message = "takes {} for each of the {} sequences in {} of shape {}, not {}"
    for lengths in (input_lengths, target_lengths):
        count = prod(shape_of(lengths))
        require(count == prod(batch), message, "a length", prod(batch), log_probs, shape, count)
    if is_sequence(input_lengths) and proved(max(input_lengths) > shape[0]):
        fail("is given a length of {}, but {} has shape {}", max(input_lengths), log_probs, shape)
    if proved(len(targets.shape) == 2):
        require(targets.shape[0] == prod(batch), message, "a target", prod(batch), log_probs, shape, targets.shape[0])
    return _reduced(batch, log_probs.dtype, reduction)


# Losses over pairs and triples


def margin_ranking_loss(
    input1: Tensor,
    input2: Tensor,
    target: Tensor,
    margin: Any = 0,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    _require_same_rank(input1, input2)
    _require_same_rank(input1, target)
    shape = broadcast(input1.shape, input2.shape, target.shape)
    return _reduced(shape, torch_result_type(input1, input2, target, 1.0), reduction, reduce)


def cosine_embedding_loss(
    input1: Tensor,
    input2: Tensor,
    target: Tensor,
    margin: Any = 0,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    shape = optionally_batched(input1, 1)
    _require_same_rank(input1, input2)
    require(len(target.shape) == len(shape) - 1, _TARGET, shape[:-1], input1, shape, target, target.shape)
    samples = broadcast(broadcast(shape, input2.shape)[:-1], target.shape)
    return _reduced(samples, torch_result_type(input1, input2, 1.0), reduction, reduce)


def triplet_margin_loss(
    anchor: Tensor,
    positive: Tensor,
    negative: Tensor,
    margin: Any = 1.0,
    p: Any = 2,
    eps: Any = 1e-6,
    swap: Any = False,
    size_average: Any = None,
    reduce: Any = None,
    reduction: str = "mean",
) -> Tensor:
    reduction = "none" if proved(reduce is False) else reduction
    return triplet_margin_with_distance_loss(anchor, positive, negative, reduction=reduction)


def triplet_margin_with_distance_loss(
    anchor: Tensor,
    positive: Tensor,
    negative: Tensor,
    *,
    distance_function: Any = None,
    margin: Any = 1.0,
    swap: Any = False,
    reduction: str = "mean",
) -> Tensor:
    _require_same_rank(anchor, positive)
    _require_same_rank(anchor, negative)
    distance = pairwise_distance if distance_function is None else distance_function
    near, far = distance(anchor, positive), distance(anchor, negative)
    return _reduced(broadcast(shape_of(near), shape_of(far)), torch_result_type(near, far), reduction)

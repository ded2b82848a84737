"""Linear maps, embeddings and distances."""

from typing import Any

from _rules.axes import position, require_rank, resized
from tenon import (
    broadcast,
    dtype_kind,
    dtype_named,
    fail,
    fresh,
    property_of,
    proved,
    require,
    tensor,
    torch_result_type,
    with_properties,
)

from torch import Tensor
from torch._contents import require_below
from torch._devices import require_one_device
from torch._mistakes import warn_of_cut_samples
from torch._precision import weighted_dtype
from torch._promotion import real_of

from ._checks import (
    optionally_batched,
    require_axis,
    require_expandable,
    require_indices,
    require_shape,
)


def linear(input: Tensor, weight: Tensor, bias: Any = None) -> Tensor:
    dtype = weighted_dtype(input, weight)
    shape, weights = input.shape, weight.shape
    if not proved(len(weights) == 1):
        require(len(weights) == 2, "takes a matrix of weights, but {} has shape {}", weight, weights)
    message = "takes {} features, but {} has shape {}"
    require(len(shape) >= 1, message, weights[-1], input, shape)
    require(shape[-1] == weights[-1], message, weights[-1], input, shape)
    result = shape[:-1] + weights[:-1]
    if proved(bias is not None) and not proved(bias.shape == weights[:-1]):
        require_expandable(bias, result)
    if property_of(input, "sample_size") is not None:
        warn_of_cut_samples(input, weights[-1])
    return with_properties(tensor(result, dtype), is_contiguous=True, is_score=True, threshold="0")


def bilinear(input1: Tensor, input2: Tensor, weight: Tensor, bias: Tensor | None = None) -> Tensor:
    require_rank(weight, 3)
    for input, features in ((input1, weight.shape[1]), (input2, weight.shape[2])):
        message = "takes {} features, but {} has shape {}"
        require(len(input.shape) >= 1, message, features, input, input.shape)
        require(input.shape[-1] == features, message, features, input, input.shape)
    message = "takes inputs that differ only in the last axis, but {} has shape {} and {} has shape {}"
    require(input1.shape[:-1] == input2.shape[:-1], message, input1, input1.shape, input2, input2.shape)
    require_shape(bias, weight.shape[:1], "a bias")
    return tensor((*input1.shape[:-1], weight.shape[0]), input1.dtype)


def embedding(input: Tensor, weight: Tensor, *_: Any, **__: Any) -> Tensor:
    require(len(weight.shape) == 2, "takes a table of 2 axes, but {} has shape {}", weight, weight.shape)
    require_indices(input, "int64", "int32")
    require_one_device(input, weight, but_for_numbers=True)
    require_below(input, weight.shape[0], "rows")
    return with_properties(tensor((*input.shape, weight.shape[1]), weight.dtype), is_contiguous=True)


def embedding_bag(
    input: Tensor,
    weight: Tensor,
    offsets: Tensor | None = None,
    max_norm: Any = None,
    norm_type: Any = 2,
    scale_grad_by_freq: Any = False,
    mode: Any = "mean",
    sparse: Any = False,
    per_sample_weights: Tensor | None = None,
    include_last_offset: bool = False,
    padding_idx: Any = None,
) -> Tensor:
    # An older order of the first two arguments is still accepted.
    if dtype_kind(weight.dtype) == "int" and dtype_kind(input.dtype) == "float":
        input, weight = weight, input
    require(len(weight.shape) == 2, "takes a table of 2 axes, but {} has shape {}", weight, weight.shape)
    shape = optionally_batched(input, 1)
    require_shape(per_sample_weights, shape, "weights")
    if offsets is None:
        require(len(shape) == 2, "takes 2 axes when there are no offsets, but {} has shape {}", input, shape)
        return tensor((shape[0], weight.shape[1]), weight.dtype)
    require(len(shape) == 1, "takes 1 axis when there are offsets, but {} has shape {}", input, shape)
    require(len(offsets.shape) == 1, "takes a vector of offsets, but {} has shape {}", offsets, offsets.shape)
    return tensor((offsets.shape[0] - (1 if include_last_offset else 0), weight.shape[1]), weight.dtype)


def one_hot(input: Tensor, num_classes: int = -1) -> Tensor:
    require_indices(input, "int64")
    if proved(num_classes == 0):
        fail("takes at least one class", code="invalid-argument")
    classes = fresh("classes", 1) if proved(num_classes == -1) else num_classes
    require_below(input, classes, "classes")
    return tensor((*input.shape, classes), dtype_named("int64"))


def cosine_similarity(x1: Tensor, x2: Tensor, dim: int = 1, eps: Any = 1e-8) -> Tensor:
    products = tensor(broadcast(x1.shape, x2.shape), torch_result_type(x1, x2))
    if proved(len(products.shape) == 0):
        require_axis(products, dim)
        return products
    axis = position(products, dim)
    return tensor(resized(products.shape, axis), products.dtype)


def pairwise_distance(x1: Tensor, x2: Tensor, p: Any = 2.0, eps: Any = 1e-6, keepdim: bool = False) -> Tensor:
    shape = broadcast(x1.shape, x2.shape)
    kept = (1,) if keepdim and not proved(len(shape) == 0) else ()
    return tensor(shape[:-1] + kept, real_of(torch_result_type(x1, x2, 1.0)))


def pdist(input: Tensor, p: Any = 2.0) -> Tensor:
    require_rank(input, 2)
    rows = input.shape[0]
    return tensor((rows * (rows - 1) // 2,), input.dtype)

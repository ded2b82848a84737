"""Normalisation."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import as_shape, disagree, fail, passed_on, prod, proved, require, tensor

from torch import Tensor
from torch._devices import require_one_device
from torch._promotion import require_floats

from ._checks import require_axis, require_shape


def _require_channels(input: Tensor, *vectors: Any) -> None:
    """Each of the optional `vectors` has one entry for each channel of `input`."""
    require_min_rank(input, 2)
    require_floats(input)
    shape = input.shape
    for vector in vectors:
        if proved(vector is not None):
            channels = prod(vector.shape)
            require(shape[1] == channels, "takes {} channels, but {} has shape {}", channels, input, shape)


def batch_norm(
    input: Tensor,
    running_mean: Tensor | None,
    running_var: Tensor | None,
    weight: Tensor | None = None,
    bias: Tensor | None = None,
    training: Any = False,
    momentum: Any = 0.1,
    eps: Any = 1e-5,
) -> Tensor:
    shape = input.shape
    if not proved(shape[:1] == (0,)):
        _require_channels(input, running_mean, running_var, weight, bias)
        if proved(training) and proved(shape[0] * prod(shape[2:]) == 1):
            fail("trains on more than one value for each channel, but {} has shape {}", input, shape)
    if disagree("device", input, weight):
        require_one_device(input, weight)
    return passed_on(tensor(shape, input.dtype), input, "is_contiguous")


def instance_norm(
    input: Tensor,
    running_mean: Tensor | None = None,
    running_var: Tensor | None = None,
    weight: Tensor | None = None,
    bias: Tensor | None = None,
    use_input_stats: Any = True,
    momentum: Any = 0.1,
    eps: Any = 1e-5,
) -> Tensor:
    _require_channels(input, running_mean, running_var, weight, bias)
    if proved(use_input_stats) and proved(prod(input.shape[2:]) == 1):
        fail("takes more than one value for each channel, but {} has shape {}", input, input.shape)
    return tensor(input.shape, input.dtype)


def group_norm(
    input: Tensor, num_groups: int, weight: Tensor | None = None, bias: Tensor | None = None, eps: Any = 1e-5
) -> Tensor:
    _require_channels(input, weight, bias)
    shape = input.shape
    message = "cannot make {} groups of the channels of {}, which has shape {}"
    require(shape[1] >= 1 and shape[1] % num_groups == 0, message, num_groups, input, shape)
    return tensor(shape, input.dtype)


def layer_norm(
    input: Tensor, normalized_shape: Any, weight: Tensor | None = None, bias: Tensor | None = None, eps: Any = 1e-5
) -> Tensor:
    shape, last = input.shape, as_shape(normalized_shape)
    message = "takes a shape that ends in {}, but {} has shape {}"
    require(len(shape) >= len(last), message, last, input, shape)
    require(shape[len(shape) - len(last) :] == last, message, last, input, shape)
    require_shape(weight, last, "weights")
    require_shape(bias, last, "a bias")
    require_floats(input)
    if disagree("device", input, weight):
        require_one_device(input, weight)
    return passed_on(tensor(shape, input.dtype), input, "is_contiguous")


def rms_norm(input: Tensor, normalized_shape: Any, weight: Tensor | None = None, eps: Any = None) -> Tensor:
    return layer_norm(input, normalized_shape, weight)


def local_response_norm(input: Tensor, size: Any, alpha: Any = 1e-4, beta: Any = 0.75, k: Any = 1.0) -> Tensor:
    require_min_rank(input, 3)
    return tensor(input.shape, input.dtype)


def normalize(input: Tensor, p: Any = 2.0, dim: Any = 1, eps: Any = 1e-12, out: Any = None) -> Tensor:
    require_floats(input)
    if not proved(dim is None):
        for axis in as_shape(dim):
            require_axis(input, axis)
    return tensor(input.shape, input.dtype)

"""Activations and dropout."""

from typing import Any

from _rules.axes import position, resized
from tenon import DType, itself, passed_on, property_of, proved, require, tensor, with_properties

from torch import Tensor
from torch._arguments import require_tensor
from torch._contents import forget_contents
from torch._mistakes import normalized
from torch._promotion import floating, require_floats

from ._checks import require_axis


def _elementwise(input: Tensor, *_: Any, **__: Any) -> Tensor:
    if property_of(input, "device") is None:
        require_tensor(input)
    return passed_on(tensor(input.shape, input.dtype), input, "is_contiguous", "is_score", "sample_size")


def _floating_only(input: Tensor, *_: Any, **__: Any) -> Tensor:
    require_floats(input)
    return passed_on(tensor(input.shape, input.dtype), input, "is_contiguous", "is_score")


def _promoting(input: Tensor) -> Tensor:
    return passed_on(tensor(input.shape, floating(input.dtype)), input, "is_contiguous", "is_score")


def _in_place(input: Tensor, *_: Any, **__: Any) -> Tensor:
    forget_contents(input)
    return itself(input)


relu = _elementwise
relu6 = _elementwise
hardtanh = _elementwise
threshold = _elementwise
dropout = _elementwise
dropout1d = _elementwise
dropout2d = _elementwise
dropout3d = _elementwise
alpha_dropout = _elementwise
feature_alpha_dropout = _elementwise

celu = _floating_only
elu = _floating_only
gelu = _floating_only
hardshrink = _floating_only
hardsigmoid = _floating_only
hardswish = _floating_only
leaky_relu = _floating_only
logsigmoid = _floating_only
mish = _floating_only
rrelu = _floating_only
selu = _floating_only
silu = _floating_only
softplus = _floating_only
softshrink = _floating_only

softsign = _promoting
tanh = _promoting
tanhshrink = _promoting

celu_ = _in_place
elu_ = _in_place
hardtanh_ = _in_place
leaky_relu_ = _in_place
relu_ = _in_place
rrelu_ = _in_place
selu_ = _in_place
threshold_ = _in_place


def sigmoid(input: Tensor) -> Tensor:
    return with_properties(_promoting(input), threshold="0.5")


def softmin(input: Tensor, dim: Any = None, _stacklevel: int = 3, dtype: DType = None) -> Tensor:
    if proved(dim is not None):
        require_axis(input, dim)
    if proved(dtype is None):
        require_floats(input)
        return tensor(input.shape, input.dtype)
    return tensor(input.shape, dtype)


def softmax(input: Tensor, dim: Any = None, _stacklevel: int = 3, dtype: DType = None) -> Tensor:
    return normalized(softmin(input, dim, dtype=dtype), input, dim, "1")


def log_softmax(input: Tensor, dim: Any = None, _stacklevel: int = 3, dtype: DType = None) -> Tensor:
    return normalized(softmin(input, dim, dtype=dtype), input, dim, "0")


def gumbel_softmax(logits: Tensor, tau: Any = 1, hard: Any = False, eps: Any = 1e-10, dim: int = -1) -> Tensor:
    return softmin(logits, dim)


def glu(input: Tensor, dim: int = -1) -> Tensor:
    shape = input.shape
    axis = position(input, dim)
    require(shape[dim] % 2 == 0, "halves axis {}, but {} has shape {}", dim, input, shape)
    return tensor(resized(shape, axis, shape[dim] // 2), input.dtype)


def prelu(input: Tensor, weight: Tensor) -> Tensor:
    require(len(weight.shape) <= 1, "takes a vector of slopes, but {} has shape {}", weight, weight.shape)
    if proved(len(weight.shape) == 1) and not proved(weight.shape[0] == 1):
        slopes = weight.shape[0]
        message = "takes {} channels, but {} has shape {}"
        require(slopes == 1 or input.shape[1:2] == (slopes,), message, slopes, input, input.shape)
    return tensor(input.shape, input.dtype)

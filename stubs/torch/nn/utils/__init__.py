"""Gradient clipping, and reparametrisations that keep a weight's shape."""

from typing import Any

from tenon import fresh, tensor

from torch import Tensor
from torch._gradients import unplaced
from torch._inert import first_argument, nothing

from . import parametrizations, parametrize, rnn


def clip_grad_norm_(parameters: Any, *_: Any, **__: Any) -> Tensor:
    return unplaced(tensor(()))


clip_grad_norm = clip_grad_norm_
get_total_norm = clip_grad_norm_


clip_grad_value_ = nothing


def parameters_to_vector(parameters: Any) -> Tensor:
    return tensor((fresh("parameters"),))


vector_to_parameters = nothing


def skip_init(module_cls: Any, *args: Any, **kwargs: Any) -> Any:
    return module_cls(*args, **kwargs)


def fuse_conv_bn_eval(conv: Any, bn: Any, transpose: Any = False) -> Any:
    return conv


weight_norm = first_argument
remove_weight_norm = first_argument
spectral_norm = first_argument
remove_spectral_norm = first_argument

"""Gradient clipping, and reparametrisations that keep a weight's shape."""

from typing import Any

from tenon import fresh, tensor

from torch import Tensor

from . import parametrizations, parametrize, rnn
from .parametrizations import _same_module


def clip_grad_norm_(parameters: Any, *_: Any, **__: Any) -> Tensor:
    return tensor(())


clip_grad_norm = clip_grad_norm_
get_total_norm = clip_grad_norm_


def clip_grad_value_(parameters: Any, *_: Any, **__: Any) -> None:
    pass


def parameters_to_vector(parameters: Any) -> Tensor:
    return tensor((fresh("parameters"),))


def vector_to_parameters(vec: Any, parameters: Any) -> None:
    pass


def skip_init(module_cls: Any, *args: Any, **kwargs: Any) -> Any:
    return module_cls(*args, **kwargs)


def fuse_conv_bn_eval(conv: Any, bn: Any, transpose: Any = False) -> Any:
    return conv


weight_norm = _same_module
remove_weight_norm = _same_module
spectral_norm = _same_module
remove_spectral_norm = _same_module

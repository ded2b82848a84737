"""Optimisers as three functions. Their state stands for the parameters, whose shapes no step changes."""

from typing import Any, NamedTuple

from .._dtypes import SOME_FLOAT
from .._operands import make
from .._pytree import Fields, as_arrays, copied


class OptimizerState:
    _container_ = Fields(lambda _: ("_params",))

    def __init__(self, params: Any) -> None:
        self._params = as_arrays(params)


class Optimizer(NamedTuple):
    init_fn: Any
    update_fn: Any
    params_fn: Any


def _update(step: Any, gradients: Any, state: Any) -> Any:
    return state


def sgd(*_: Any, **__: Any) -> Optimizer:
    return Optimizer(OptimizerState, _update, lambda state: copied(state._params))


momentum = nesterov = adagrad = rmsprop = rmsprop_momentum = adam = adamax = sm3 = sgd


def l2_norm(tree: Any) -> Any:
    return make((), SOME_FLOAT)


def clip_grads(grad_tree: Any, max_norm: Any) -> Any:
    return copied(grad_tree)

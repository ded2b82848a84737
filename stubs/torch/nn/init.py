"""Initialisers fill their argument and return it."""

from typing import Any

from tenon import itself, prod, unknown_of

from torch import Tensor


def _fill(tensor: Any, *_: Any, **__: Any) -> Any:
    return itself(tensor)


uniform_ = _fill
normal_ = _fill
trunc_normal_ = _fill
constant_ = _fill
ones_ = _fill
zeros_ = _fill
eye_ = _fill
dirac_ = _fill
xavier_uniform_ = _fill
xavier_normal_ = _fill
kaiming_uniform_ = _fill
kaiming_normal_ = _fill
orthogonal_ = _fill
sparse_ = _fill
uniform = _fill
normal = _fill
constant = _fill
eye = _fill
dirac = _fill
xavier_uniform = _fill
xavier_normal = _fill
kaiming_uniform = _fill
kaiming_normal = _fill
orthogonal = _fill
sparse = _fill
_no_grad_trunc_normal_ = _fill
_no_grad_normal_ = _fill
_no_grad_uniform_ = _fill


def calculate_gain(nonlinearity: Any, param: Any = None) -> float:
    return unknown_of(float)


def _calculate_fan_in_and_fan_out(tensor: Tensor) -> tuple[int, int]:
    shape = tensor.shape
    return prod(shape[1:]), prod(shape[:1]) * prod(shape[2:])


def _calculate_correct_fan(tensor: Tensor, mode: str) -> int:
    fan_in, fan_out = _calculate_fan_in_and_fan_out(tensor)
    return fan_in if mode == "fan_in" else fan_out

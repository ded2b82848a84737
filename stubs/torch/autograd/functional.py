"""Whole derivatives of a function at a point."""

from typing import Any

from tenon import unknown

from torch import func as transforms
from torch._arguments import known_tensor


def jacobian(func: Any, inputs: Any, *_: Any, **__: Any) -> Any:
    return transforms.jacrev(func)(inputs) if known_tensor(inputs) else unknown("is given several inputs")


def hessian(func: Any, inputs: Any, *_: Any, **__: Any) -> Any:
    if not known_tensor(inputs):
        return unknown("is given several inputs")
    # The one value that `func` gives may have axes of size 1, which the result lacks.
    return transforms.hessian(lambda x: func(x).sum())(inputs)

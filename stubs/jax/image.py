"""Resizing images."""

from typing import Any

from tenon import as_shape, is_constant, require

from ._dtypes import element_of, inexact
from ._operands import make, operand


def resize(image: Any, shape: Any, method: Any, *_: Any, **__: Any) -> Any:
    x, sizes = operand(image), as_shape(shape)
    message = "takes a size for every axis, but is given {} and {} has shape {}"
    require(len(sizes) == len(x.shape), message, sizes, x, x.shape)
    element = element_of(x)
    if not is_constant(method):
        return make(sizes, element if inexact(element) is element else None)
    return make(sizes, element if method == "nearest" else inexact(element))


def scale_and_translate(image: Any, shape: Any, *_: Any, **__: Any) -> Any:
    return resize(image, shape, "linear")

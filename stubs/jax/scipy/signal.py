"""Convolution of arrays with any number of axes."""

from typing import Any

from tenon import fresh_shape, is_constant, proved, require

from .._dtypes import promote, strong_inexact
from .._operands import make, operand


def convolve(in1: Any, in2: Any, mode: Any = "full", *_: Any, **options: Any) -> Any:
    a, b = operand(in1), operand(in2)
    message = "needs as many axes in both, but {} has shape {} and {} has shape {}"
    require(len(a.shape) == len(b.shape), message, a, a.shape, b, b.shape)
    element = strong_inexact(promote(a, b))
    if proved(mode == "same"):
        return make(a.shape, element)
    if not (is_constant(len(a.shape)) and is_constant(mode)) or "axes" in options:
        return make(fresh_shape(len(a.shape)), element)
    pairs = zip(a.shape, b.shape)
    return make([m + n - 1 if mode == "full" else max(m, n) - min(m, n) + 1 for m, n in pairs], element)


correlate = convolve2d = correlate2d = convolve

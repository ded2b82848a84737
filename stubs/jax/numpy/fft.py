"""Discrete Fourier transforms."""

from typing import Any

import numpy as np
from tenon import DType, result_type

from .._dtypes import FLOAT32, Element, complex_of, default, real_part, strong_inexact, to_dtype
from .._operands import borrowed, make


def _spectrum(element: Element) -> DType:
    return complex_of(result_type("jax", strong_inexact(element), FLOAT32))


def _signal(element: Element) -> DType:
    return real_part(_spectrum(element))


fft = ifft = borrowed(np.fft.fft, _spectrum)
fft2 = ifft2 = borrowed(np.fft.fft2, _spectrum)
fftn = ifftn = borrowed(np.fft.fftn, _spectrum)
rfft = ihfft = borrowed(np.fft.rfft, _spectrum)
rfft2 = borrowed(np.fft.rfft2, _spectrum)
rfftn = borrowed(np.fft.rfftn, _spectrum)
irfft = hfft = borrowed(np.fft.irfft, _signal)
irfft2 = borrowed(np.fft.irfft2, _signal)
irfftn = borrowed(np.fft.irfftn, _signal)
fftshift = ifftshift = borrowed(np.fft.fftshift)


def fftfreq(n: int, d: Any = 1.0, *, dtype: Any = None, device: Any = None) -> Any:
    return make((n,), to_dtype(dtype, default("float")))


def rfftfreq(n: int, d: Any = 1.0, *, dtype: Any = None, device: Any = None) -> Any:
    return fftfreq(n // 2 + 1, dtype=dtype)

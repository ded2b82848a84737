"""Fourier and cosine transforms. Those that NumPy has too follow its rules."""

from typing import Any

import numpy as np
from _rules.axes import position, resized
from tenon import (
    array,
    dtype_name,
)

from scipy._arrays import floating


def _like_numpy(rule: Any) -> Any:
    def transform(x: Any, *args: Any, overwrite_x: Any = False, workers: Any = None, **options: Any) -> Any:
        values = np.asarray(x)
        return rule(
            array(values.shape, values.dtype if dtype_name(values.dtype) in _KEPT else None), *args[:2], **options
        )

    return transform


_KEPT = ("float64", "complex128", "int64")
fft = _like_numpy(np.fft.fft)
ifft = _like_numpy(np.fft.ifft)
rfft = _like_numpy(np.fft.rfft)
irfft = _like_numpy(np.fft.irfft)
fft2 = _like_numpy(np.fft.fft2)
ifft2 = _like_numpy(np.fft.ifft2)
rfft2 = _like_numpy(np.fft.rfft2)
irfft2 = _like_numpy(np.fft.irfft2)
fftfreq = np.fft.fftfreq
rfftfreq = np.fft.rfftfreq
fftshift = np.fft.fftshift
ifftshift = np.fft.ifftshift


def dct(x: Any, type: Any = 2, n: int | None = None, axis: int = -1, *_: Any, **__: Any) -> Any:
    x = np.asarray(x)
    at = position(x, axis)
    return array(x.shape if n is None else resized(x.shape, at, n), floating(x))


idct = dst = idst = dct

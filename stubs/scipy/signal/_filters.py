"""Convolution, filters and resampling."""

from typing import Any

import numpy as np
from _rules.axes import position, require_rank, resized
from numpy._operands import is_number
from tenon import (
    array,
    broadcast,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    prod,
    proved,
    require,
    unknown,
)

from scipy._arrays import FLOAT64, INT64, some_array


def convolve(in1: Any, in2: Any, mode: Any = "full", method: Any = "auto") -> Any:
    a, b = np.asarray(in1), np.asarray(in2)
    dtype = FLOAT64 if proved(a.dtype == FLOAT64 and b.dtype == FLOAT64) else None
    if not (is_constant(len(a.shape)) and is_constant(len(b.shape))) or proved(prod(a.shape + b.shape) == 0):
        return array(a.shape if proved(mode == "same" and prod(b.shape) > 0) else fresh_shape(), dtype)
    message = "needs as many axes in both, but {} has shape {} and {} has shape {}"
    require(len(a.shape) == len(b.shape), message, in1, a.shape, in2, b.shape)
    if not (is_constant(mode) and mode in ("full", "same", "valid")):
        return array(fresh_shape(len(a.shape)), dtype)
    pairs = list(zip(a.shape, b.shape))
    return array(
        [m if mode == "same" else m + n - 1 if mode == "full" else max(m, n) - min(m, n) + 1 for m, n in pairs], dtype
    )


def convolve2d(in1: Any, in2: Any, mode: Any = "full", boundary: Any = "fill", fillvalue: Any = 0) -> Any:
    a, b = np.asarray(in1), np.asarray(in2)
    require_rank(a, 2)
    require_rank(b, 2)
    return convolve(a, b, mode)


def _along(x: Any, axis: Any, length: Any = None) -> Any:
    """A signal that is filtered along `axis`, whose size `length` changes."""
    x = np.asarray(x)
    if is_unknown(axis) or not proved(len(x.shape) > 0):
        return array(x.shape if length is None else fresh_shape(len(x.shape)))
    at = position(x, axis)
    return array(x.shape if length is None else resized(x.shape, at, length(x.shape[at])))


def lfilter(b: Any, a: Any, x: Any, axis: Any = -1, zi: Any = None) -> Any:
    return _along(x, axis) if zi is None else (_along(x, axis), some_array())


def sosfilt(sos: Any, x: Any, axis: Any = -1, zi: Any = None) -> Any:
    return lfilter(sos, None, x, axis, zi)


def filtfilt(b: Any, a: Any, x: Any, axis: Any = -1, *_: Any, **__: Any) -> Any:
    return _along(x, axis)


def sosfiltfilt(sos: Any, x: Any, axis: Any = -1, *_: Any, **__: Any) -> Any:
    return _along(x, axis)


def savgol_filter(x: Any, *_: Any, **__: Any) -> Any:
    return array(np.asarray(x).shape)


def detrend(data: Any, axis: Any = -1, *_: Any, **__: Any) -> Any:
    return _along(data, axis)


def medfilt(volume: Any, kernel_size: Any = None) -> Any:
    return array(np.atleast_1d(np.asarray(volume)).shape)


def square(t: Any, *args: Any, **options: Any) -> Any:
    return array(broadcast(*[np.asarray(value).shape for value in (t, *args[:1], *options.values())]))


def hilbert(x: Any, N: int | None = None, axis: Any = -1) -> Any:
    return _along(x, axis, lambda size: size if N is None else N)


def resample(x: Any, num: int, t: Any = None, axis: Any = 0, *_: Any, **__: Any) -> Any:
    result = _along(x, axis, lambda _: num)
    return result if t is None else (result, array((num,)))


def resample_poly(x: Any, up: int, down: int, axis: Any = 0, *_: Any, **__: Any) -> Any:
    return _along(x, axis, lambda size: (size * int(up) + int(down) - 1) // int(down))


def decimate(x: Any, q: int, n: Any = None, ftype: Any = "iir", axis: Any = -1, zero_phase: Any = True) -> Any:
    return resample_poly(x, 1, q, axis)


def butter(N: int, Wn: Any, btype: Any = "low", analog: Any = False, output: Any = "ba", fs: Any = None) -> Any:
    edges = prod(np.asarray(Wn).shape)
    if not (proved(not analog and N > 0) and is_constant(edges) and is_constant(output)) or output not in ("ba", "sos"):
        return unknown()
    order = int(N) * edges
    return array(((order + 1) // 2, 6), FLOAT64) if output == "sos" else (array((order + 1,)), array((order + 1,)))


def firwin(numtaps: int, cutoff: Any, **_: Any) -> Any:
    return array((numtaps,))


def get_window(window: Any, Nx: int, fftbins: Any = True) -> Any:
    return array((Nx,))


def freqz(b: Any, a: Any = 1, worN: Any = 512, **_: Any) -> Any:
    is_plain = is_number(worN) and proved(isinstance(worN, int) and np.ndim(b) <= 1 and np.ndim(a) <= 1)
    return (array((worN,)), array((worN,))) if is_plain else unknown()


def find_peaks(x: Any, *_: Any, **__: Any) -> tuple[Any, Any]:
    require_rank(np.asarray(x), 1)
    return array((fresh("peaks"),), INT64), unknown()

"""Spectra of real signals, along the last axis."""

from typing import Any

import numpy as np
from tenon import (
    array,
    dtype_kind,
    is_unknown,
    prod,
    proved,
)

from scipy._arrays import some_array


def _segments(x: Any, window: Any, nperseg: Any, nfft: Any) -> tuple[int, int] | None:
    """The length of a segment, which is at most that of the signal, and the number of frequencies."""
    is_named = not is_unknown(window) and proved(isinstance(window, (str, tuple)))
    is_real = dtype_kind(x.dtype) in ("int", "float") and proved(len(x.shape) > 0 and prod(x.shape) > 0)
    if not (is_named and is_real) or is_unknown(nperseg) or is_unknown(nfft):
        return None
    length = min(256 if nperseg is None else int(nperseg), x.shape[-1])
    return length, (length if nfft is None else int(nfft)) // 2 + 1


def welch(
    x: Any,
    fs: Any = 1.0,
    window: Any = "hann",
    nperseg: Any = None,
    noverlap: Any = None,
    nfft: Any = None,
    *,
    detrend: Any = None,
    scaling: Any = None,
    average: Any = None,
) -> Any:
    x = np.asarray(x)
    sizes = _segments(x, window, nperseg, nfft)
    return (some_array(), some_array()) if sizes is None else (array(sizes[1:]), array((*x.shape[:-1], sizes[1])))


def periodogram(x: Any, fs: Any = 1.0, window: Any = "boxcar", *, detrend: Any = None, scaling: Any = None) -> Any:
    shape = np.asarray(x).shape
    return welch(x, fs, window, shape[-1]) if proved(len(shape) > 0) else (some_array(), some_array())


def _frames(x: Any, bins: int, count: int) -> tuple[Any, Any, Any]:
    return array((bins,)), array((count,)), array((*x.shape[:-1], bins, count))


def spectrogram(
    x: Any,
    fs: Any = 1.0,
    window: Any = "tukey",
    nperseg: Any = None,
    noverlap: int | None = None,
    nfft: Any = None,
    *,
    detrend: Any = None,
    scaling: Any = None,
    mode: Any = None,
) -> Any:
    x = np.asarray(x)
    if (sizes := _segments(x, window, nperseg, nfft)) is None:
        return some_array(), some_array(), some_array()
    overlap = sizes[0] // 8 if noverlap is None else noverlap
    return _frames(x, sizes[1], (x.shape[-1] - overlap) // (sizes[0] - overlap))


def stft(
    x: Any,
    fs: Any = 1.0,
    window: Any = "hann",
    nperseg: Any = 256,
    noverlap: int | None = None,
    nfft: Any = None,
    *,
    detrend: Any = None,
    scaling: Any = None,
) -> Any:
    """The signal is extended by half a segment at each end, and then to a whole number of steps."""
    x = np.asarray(x)
    if (sizes := _segments(x, window, nperseg, nfft)) is None:
        return some_array(), some_array(), some_array()
    step = sizes[0] - (sizes[0] // 2 if noverlap is None else noverlap)
    return _frames(x, sizes[1], (x.shape[-1] - sizes[0] % 2 + step - 1) // step + 1)

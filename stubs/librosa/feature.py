"""Features for each frame, of a signal `y` or of its spectrogram `S`."""

from typing import Any

import numpy as np
from _rules.axes import require_min_rank
from tenon import (
    array,
    as_int,
    fresh,
    fresh_shape,
    is_unknown,
    proved,
)

from ._core import frame_count, precision, signal


def _framed(rows: int, y: Any, S: Any, options: dict[str, Any], size: str = "n_fft") -> Any:
    if proved(S is None):
        x, hop = signal(y), options.get("hop_length", 512)
        if is_unknown(hop) or proved(hop is not None):
            frames = frame_count(x, as_int(options.get(size, 2048)), as_int(hop), options.get("center", True))
        else:
            frames = fresh("frames", 1)
        return array((*x.shape[:-1], rows, frames))
    if is_unknown(S) and not proved(y is None):
        return array((*fresh_shape(), rows, fresh("frames", 1)))
    x = np.asarray(S)
    require_min_rank(x, 2)
    return array((*x.shape[:-2], rows, x.shape[-1]))


def melspectrogram(y: Any = None, sr: Any = None, S: Any = None, *, n_mels: int = 128, **options: Any) -> Any:
    result = _framed(n_mels, y, S, options)
    return array(result.shape, precision(np.asarray(y)) if proved(S is None) and "dtype" not in options else None)


def mfcc(y: Any = None, sr: Any = None, S: Any = None, n_mfcc: int = 20, *, n_mels: int = 128, **options: Any) -> Any:
    if proved(S is None):
        return array(melspectrogram(y, n_mels=min(n_mfcc, n_mels), **options).shape)
    shape = np.shape(S)
    return _framed(min(n_mfcc, shape[-2]) if proved(len(shape) >= 2) else fresh(at_least=1), y, S, options)


def chroma_stft(y: Any = None, sr: Any = None, S: Any = None, *, n_chroma: int = 12, **options: Any) -> Any:
    return _framed(n_chroma, y, S, options)


def spectral_contrast(y: Any = None, sr: Any = None, S: Any = None, *, n_bands: int = 6, **options: Any) -> Any:
    return _framed(n_bands + 1, y, S, options)


def spectral_centroid(y: Any = None, sr: Any = None, S: Any = None, **options: Any) -> Any:
    return _framed(1, y, S, options)


spectral_bandwidth = spectral_flatness = spectral_rolloff = spectral_centroid


def rms(y: Any = None, S: Any = None, **options: Any) -> Any:
    return _framed(1, y, S if proved(y is None) else None, options, "frame_length")


def zero_crossing_rate(y: Any, **options: Any) -> Any:
    return rms(y, **options)


def delta(data: Any, **_: Any) -> Any:
    return array(signal(data).shape)

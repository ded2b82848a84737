"""Loading, resampling and short-time transforms. Time is the last axis."""

import math
from typing import Any

import numpy as np
from _rules.axes import are_constant, require_min_rank
from tenon import (
    DType,
    array,
    assume,
    dtype_name,
    dtype_named,
    fresh,
    fresh_shape,
    proved,
    require,
)


def precision(x: Any) -> DType:
    return x.dtype if dtype_name(x.dtype) in ("float32", "float64") else dtype_named(None)


def signal(y: Any) -> Any:
    x = np.asarray(y)
    require(len(x.shape) >= 1, "takes a signal, but {} has shape {}", y, x.shape)
    return x


def frame_count(y: Any, size: int, hop: int, center: bool) -> int:
    return (y.shape[-1] + (size // 2 * 2 if center else 0) - size) // hop + 1


def load(path: Any, sr: Any = 22050, mono: Any = True, *, dtype: Any = np.float32, **_: Any) -> tuple[Any, Any]:
    channels = () if proved(mono) else fresh_shape()
    assume(len(channels) <= 1)
    return array((*channels, fresh("samples")), np.dtype(dtype)), fresh("rate", 1) if sr is None else sr


def to_mono(y: Any) -> Any:
    x = signal(y)
    return array(x.shape[-1:], precision(x))


def resample(y: Any, orig_sr: Any, target_sr: Any, *, res_type: Any = None, scale: Any = False) -> Any:
    x = signal(y)
    is_known = are_constant((orig_sr, target_sr, x.shape[-1]))
    length = math.ceil(x.shape[-1] * (float(target_sr) / orig_sr)) if is_known else fresh("samples")
    return array((*x.shape[:-1], length), precision(x))


def stft(
    y: Any,
    n_fft: int = 2048,
    hop_length: int | None = None,
    win_length: int | None = None,
    *,
    center: bool = True,
    **options: Any,
) -> Any:
    x = signal(y)
    hop = (n_fft if win_length is None else win_length) // 4 if hop_length is None else hop_length
    dtype = None if "dtype" in options or "out" in options else np.result_type(precision(x), np.complex64)
    return array((*x.shape[:-1], n_fft // 2 + 1, frame_count(x, n_fft, hop, center)), dtype)


def istft(
    stft_matrix: Any,
    hop_length: int | None = None,
    win_length: int | None = None,
    *,
    n_fft: int | None = None,
    center: bool = True,
    length: int | None = None,
    **_: Any,
) -> Any:
    x = np.asarray(stft_matrix)
    require_min_rank(x, 2)
    size = 2 * (x.shape[-2] - 1) if n_fft is None else n_fft
    hop = (size if win_length is None else win_length) // 4 if hop_length is None else hop_length
    natural = hop * (x.shape[-1] - 1) + (size % 2 if center else size)
    return array((*x.shape[:-2], natural if length is None else length))


def griffinlim(S: Any, **options: Any) -> Any:
    return istft(S, **options)


def power_to_db(S: Any, *_: Any, **__: Any) -> Any:
    """A reference of another precision may widen the result."""
    x = np.asarray(S)
    return array(x.shape, x.dtype if dtype_name(x.dtype) == "float64" else None)


def magphase(D: Any, power: Any = 1) -> tuple[Any, Any]:
    return array(np.shape(D)), array(np.shape(D))

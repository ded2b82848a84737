"""Operations on waveforms, whose last axis is time, and on spectrograms."""

import math
from typing import Any

import torch
from _rules.axes import require_min_rank
from tenon import (
    dtype_kind,
    fresh,
    is_constant,
    is_unknown,
    proved,
    require,
    tensor,
)
from torch import Tensor


def resample(waveform: Tensor, orig_freq: Any, new_freq: Any, *_: Any, **__: Any) -> Tensor:
    require_min_rank(waveform, 1)
    length = waveform.shape[-1]
    if not is_unknown(orig_freq) and not is_unknown(new_freq) and proved(orig_freq == new_freq):
        return waveform
    if is_constant(orig_freq) and is_constant(new_freq):
        common = math.gcd(int(orig_freq), int(new_freq))
        old, new = int(orig_freq) // common, int(new_freq) // common
        # It rounds up in single precision, which for a long signal may come out one short.
        is_exact = proved(length * new % old == 0) or proved(length * new < 2**23)
        length = (length * new + old - 1) // old if is_exact else fresh("samples")
    else:
        length = fresh("samples")
    return tensor((*waveform.shape[:-1], length), waveform.dtype)


def spectrogram(
    waveform: Tensor,
    pad: int,
    window: Any,
    n_fft: int,
    hop_length: int,
    win_length: Any,
    power: Any,
    normalized: Any,
    center: bool = True,
    pad_mode: str = "reflect",
    onesided: bool = True,
) -> Tensor:
    require_min_rank(waveform, 1)
    length = waveform.shape[-1] + 2 * pad
    margin = n_fft // 2 if center else 0
    if is_constant(length):
        fits = n_fft <= length + 2 * margin and (margin < length or not proved(pad_mode == "reflect"))
        require(fits, "has too few samples for `n_fft` of {}: {} has shape {}", n_fft, waveform, waveform.shape)
    frames = (length + 2 * margin - n_fft) // hop_length + 1
    dtype = waveform.dtype if proved(power is not None) and dtype_kind(waveform.dtype) == "float" else None
    return tensor((*waveform.shape[:-1], n_fft // 2 + 1 if onesided else n_fft, frames), dtype)


def melscale_fbanks(n_freqs: int, f_min: Any, f_max: Any, n_mels: int, *_: Any, **__: Any) -> Tensor:
    return torch.zeros(n_freqs, n_mels)


def create_dct(n_mfcc: int, n_mels: int, norm: Any) -> Tensor:
    return torch.zeros(n_mels, n_mfcc)


def _same(waveform: Tensor, *_: Any, **__: Any) -> Tensor:
    return tensor(waveform.shape, waveform.dtype if dtype_kind(waveform.dtype) == "float" else None)


def mu_law_encoding(x: Tensor, quantization_channels: Any) -> Tensor:
    return tensor(x.shape, torch.int64)


DB_to_amplitude = amplitude_to_DB = bandpass_biquad = compute_deltas = gain = highpass_biquad = lowpass_biquad = _same
mask_along_axis = mask_along_axis_iid = mu_law_decoding = pitch_shift = preemphasis = _same

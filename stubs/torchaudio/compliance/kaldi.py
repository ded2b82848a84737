"""Features as Kaldi computes them."""

from typing import Any

from _rules.axes import are_constant, require_rank
from tenon import (
    fresh,
    tensor,
)
from torch import Tensor


def _frames(waveform: Any, options: dict[str, Any]) -> int:
    require_rank(waveform, 2)
    rate = options.get("sample_frequency", 16000.0)
    length, shift = options.get("frame_length", 25.0), options.get("frame_shift", 10.0)
    if not are_constant((rate, length, shift)) or "snip_edges" in options or "min_duration" in options:
        return fresh("frames")
    return (waveform.shape[1] - int(rate * length * 0.001)) // int(rate * shift * 0.001) + 1


def fbank(waveform: Tensor, *, num_mel_bins: int = 23, use_energy: bool = False, **options: Any) -> Any:
    return tensor((_frames(waveform, options), num_mel_bins + (1 if use_energy else 0)), waveform.dtype)


def mfcc(waveform: Tensor, *, num_ceps: int = 13, **options: Any) -> Any:
    return tensor((_frames(waveform, options), num_ceps), waveform.dtype)

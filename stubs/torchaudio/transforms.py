"""The operations of `functional`, as layers."""

from typing import Any

import torch
from _rules.axes import require_min_rank
from tenon import (
    require,
    tensor,
)
from torch import Tensor
from torch.nn import Module

from . import functional as F


class Spectrogram(Module):
    def __init__(
        self,
        n_fft: int = 400,
        win_length: int | None = None,
        hop_length: int | None = None,
        pad: int = 0,
        window_fn: Any = None,
        power: Any = 2.0,
        normalized: Any = False,
        wkwargs: Any = None,
        center: bool = True,
        pad_mode: str = "reflect",
        onesided: bool = True,
    ) -> None:
        self.n_fft, self.pad, self.power = n_fft, pad, power
        self.center, self.pad_mode, self.onesided = center, pad_mode, onesided
        self.win_length = n_fft if win_length is None else win_length
        self.hop_length = self.win_length // 2 if hop_length is None else hop_length

    def forward(self, waveform: Tensor) -> Tensor:
        settings = self.n_fft, self.hop_length, self.win_length, self.power, False, self.center, self.pad_mode
        return F.spectrogram(waveform, self.pad, None, *settings, self.onesided)


class MelScale(Module):
    def __init__(
        self,
        n_mels: int = 128,
        sample_rate: Any = 16000,
        f_min: Any = 0.0,
        f_max: Any = None,
        n_stft: int = 201,
        norm: Any = None,
        mel_scale: Any = "htk",
    ) -> None:
        self.n_mels, self.sample_rate = n_mels, sample_rate
        self.fb = F.melscale_fbanks(n_stft, f_min, f_max, n_mels)

    def forward(self, specgram: Tensor) -> Tensor:
        require_min_rank(specgram, 2)
        message = "takes {} frequencies, but {} has shape {}"
        require(specgram.shape[-2] == self.fb.shape[0], message, self.fb.shape[0], specgram, specgram.shape)
        return tensor((*specgram.shape[:-2], self.fb.shape[1], specgram.shape[-1]), specgram.dtype)


class MelSpectrogram(Module):
    def __init__(
        self,
        sample_rate: Any = 16000,
        n_fft: int = 400,
        win_length: int | None = None,
        hop_length: int | None = None,
        f_min: Any = 0.0,
        f_max: Any = None,
        pad: int = 0,
        n_mels: int = 128,
        *,
        center: bool = True,
        pad_mode: str = "reflect",
        **_: Any,
    ) -> None:
        self.spectrogram = Spectrogram(n_fft, win_length, hop_length, pad, center=center, pad_mode=pad_mode)
        self.mel_scale = MelScale(n_mels, sample_rate, f_min, f_max, n_fft // 2 + 1)
        self.sample_rate, self.n_fft, self.n_mels = sample_rate, n_fft, n_mels
        self.win_length, self.hop_length = self.spectrogram.win_length, self.spectrogram.hop_length

    def forward(self, waveform: Tensor) -> Tensor:
        return self.mel_scale(self.spectrogram(waveform))


class MFCC(Module):
    def __init__(
        self,
        sample_rate: Any = 16000,
        n_mfcc: int = 40,
        dct_type: Any = 2,
        norm: Any = "ortho",
        log_mels: Any = False,
        melkwargs: Any = None,
    ) -> None:
        self.sample_rate, self.n_mfcc = sample_rate, n_mfcc
        self.MelSpectrogram = MelSpectrogram(sample_rate, **(melkwargs or {}))
        bands = self.MelSpectrogram.n_mels
        require(n_mfcc <= bands, "cannot make {} coefficients of {} mel bands", n_mfcc, bands, code="invalid-argument")

    def forward(self, waveform: Tensor) -> Tensor:
        bands = self.MelSpectrogram.forward(waveform)
        return tensor((*bands.shape[:-2], self.n_mfcc, bands.shape[-1]), bands.dtype)


class GriffinLim(Module):
    def __init__(
        self,
        n_fft: int = 400,
        n_iter: Any = 32,
        win_length: int | None = None,
        hop_length: int | None = None,
        *,
        length: int | None = None,
        **_: Any,
    ) -> None:
        self.n_fft, self.length = n_fft, length
        self.hop_length = Spectrogram(n_fft, win_length, hop_length).hop_length

    def forward(self, specgram: Tensor) -> Tensor:
        require_min_rank(specgram, 2)
        wave = torch.istft(tensor(specgram.shape[-2:]), self.n_fft, self.hop_length, length=self.length)
        return tensor((*specgram.shape[:-2], *wave.shape), specgram.dtype)


class Resample(Module):
    def __init__(self, orig_freq: Any = 16000, new_freq: Any = 16000, *_: Any, **__: Any) -> None:
        self.orig_freq, self.new_freq = orig_freq, new_freq

    def forward(self, waveform: Tensor) -> Tensor:
        return F.resample(waveform, self.orig_freq, self.new_freq)


class _Keeping(Module):
    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def forward(self, x: Tensor, *_: Any, **__: Any) -> Tensor:
        return F.gain(x)


class MuLawEncoding(_Keeping):
    def forward(self, x: Tensor, *_: Any, **__: Any) -> Tensor:
        return F.mu_law_encoding(x, None)


class AmplitudeToDB(_Keeping):
    pass


class ComputeDeltas(_Keeping):
    pass


class Fade(_Keeping):
    pass


class FrequencyMasking(_Keeping):
    pass


class MuLawDecoding(_Keeping):
    pass


class PitchShift(_Keeping):
    pass


class Preemphasis(_Keeping):
    pass


class SlidingWindowCmn(_Keeping):
    pass


class TimeMasking(_Keeping):
    pass


class Vol(_Keeping):
    pass

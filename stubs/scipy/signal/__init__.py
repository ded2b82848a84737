"""Filtering, resampling and spectra."""

from typing import Any

from tenon import array

from ._filters import (
    butter,
    convolve,
    convolve2d,
    decimate,
    detrend,
    filtfilt,
    find_peaks,
    firwin,
    freqz,
    get_window,
    hilbert,
    lfilter,
    medfilt,
    resample,
    resample_poly,
    savgol_filter,
    sosfilt,
    sosfiltfilt,
    square,
)
from ._spectra import periodogram, spectrogram, stft, welch

correlate = convolve
correlate2d = convolve2d
chirp = sawtooth = square


def fftconvolve(in1: Any, in2: Any, mode: Any = "full") -> Any:
    return array(convolve(in1, in2, mode).shape)


oaconvolve = fftconvolve

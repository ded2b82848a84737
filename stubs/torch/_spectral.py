"""Short-time Fourier transforms and their windows."""

from typing import Any

from _rules.reshaping import require_sizes
from tenon import dtype_kind, fresh, proved, require, tensor

from ._modes import MODES
from ._promotion import chosen, complex_of, real_of
from ._tensor import Tensor


def hann_window(window_length: int, *_settings: Any, dtype: Any = None, **_: Any) -> Tensor:
    require_sizes((window_length,))
    return tensor((window_length,), chosen(dtype, MODES.dtype))


hamming_window = hann_window
bartlett_window = hann_window
blackman_window = hann_window
kaiser_window = hann_window


def _require_window(n_fft: int, win_length: int | None, window: Tensor | None) -> None:
    length = n_fft if win_length is None else win_length
    require(length <= n_fft, "cannot fit a window of {} in `n_fft` of {}", length, n_fft, code="invalid-argument")
    if window is not None:
        require(
            window.shape == (length,), "takes a window of {} points, but {} has shape {}", length, window, window.shape
        )


def stft(
    input: Tensor,
    n_fft: int,
    hop_length: int | None = None,
    win_length: int | None = None,
    window: Tensor | None = None,
    center: bool = True,
    pad_mode: str = "reflect",
    normalized: Any = False,
    onesided: bool | None = None,
    return_complex: bool | None = None,
    align_to_window: bool | None = None,
) -> Tensor:
    rank = len(input.shape)
    require(rank >= 1 and rank <= 2, "takes a 1-d or 2-d input, but {} has shape {}", input, input.shape)
    _require_window(n_fft, win_length, window)
    pad = n_fft // 2 if center else 0
    message = "has too few samples for `n_fft` of {}: {} has shape {}"
    if proved(pad_mode == "reflect"):
        require(pad < input.shape[-1], message, n_fft, input, input.shape)
    length = input.shape[-1] + 2 * pad
    require(n_fft <= length, message, n_fft, input, input.shape)
    hop = n_fft // 4 if hop_length is None else hop_length
    require(hop > 0, "cannot take a step of {}", hop, code="invalid-argument")
    frames = fresh("frames", 1) if align_to_window else (length - n_fft) // hop + 1
    # A signal of unknown dtype is taken to be real, as all but a few are.
    is_complex = dtype_kind(input.dtype) == "complex" or (window is not None and dtype_kind(window.dtype) == "complex")
    halved = not is_complex if onesided is None else onesided
    shape = (*input.shape[:-1], n_fft // 2 + 1 if halved else n_fft, frames)
    if is_complex if return_complex is None else return_complex:
        return tensor(shape, complex_of(input.dtype))
    return tensor((*shape, 2), real_of(input.dtype))


def istft(
    input: Tensor,
    n_fft: int,
    hop_length: int | None = None,
    win_length: int | None = None,
    window: Tensor | None = None,
    center: bool = True,
    normalized: Any = False,
    onesided: bool | None = None,
    length: int | None = None,
    return_complex: bool = False,
) -> Tensor:
    rank = len(input.shape)
    require(rank >= 2 and rank <= 3, "takes a 2-d or 3-d input, but {} has shape {}", input, input.shape)
    _require_window(n_fft, win_length, window)
    bins, frames = input.shape[-2], input.shape[-1]
    half, whole = bins == n_fft // 2 + 1, bins == n_fft
    fits = half or whole if onesided is None else half if onesided else whole
    require(fits, "has the wrong number of frequencies for `n_fft` of {}: {} has shape {}", n_fft, input, input.shape)
    if length is None:
        hop = n_fft // 4 if hop_length is None else hop_length
        length = hop * (frames - 1) + (n_fft % 2 if center else n_fft)
    return tensor((*input.shape[:-2], length), input.dtype if return_complex else real_of(input.dtype))

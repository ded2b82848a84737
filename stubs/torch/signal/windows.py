"""`torch.signal.windows`."""

from typing import Any

from .._spectral import hann_window
from .._tensor import Tensor


def hann(M: int, *, dtype: Any = None, **_: Any) -> Tensor:
    return hann_window(M, dtype=dtype)


bartlett = hann
blackman = hann
cosine = hann
exponential = hann
gaussian = hann
general_cosine = hann
general_hamming = hann
hamming = hann
kaiser = hann
nuttall = hann

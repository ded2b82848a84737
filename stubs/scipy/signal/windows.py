"""Windows."""

from typing import Any

from tenon import (
    array,
    unknown,
)

from scipy._arrays import FLOAT64


def hann(M: int, *_: Any, **options: Any) -> Any:
    return unknown() if "xp" in options else array((M,), FLOAT64)


bartlett = blackman = blackmanharris = boxcar = cosine = flattop = gaussian = hamming = kaiser = triang = tukey = hann

"""Filter banks."""

from typing import Any

import numpy as np


def mel(sr: Any, n_fft: int, n_mels: int = 128, *_: Any, dtype: Any = np.float32, **__: Any) -> Any:
    return np.zeros((n_mels, n_fft // 2 + 1), dtype)

"""Padding and framing."""

from typing import Any

import numpy as np
from _rules.axes import position, resized
from tenon import (
    array,
    require,
)

from ._core import frame_count, signal


def fix_length(data: Any, size: int, axis: int = -1, **_: Any) -> Any:
    x = np.asarray(data)
    return array(resized(x.shape, position(x, axis), size), x.dtype)


def pad_center(data: Any, size: int, axis: int = -1, **_: Any) -> Any:
    x = np.asarray(data)
    require(x.shape[position(x, axis)] <= size, "cannot pad to {}, as {} has shape {}", size, data, x.shape)
    return fix_length(x, size, axis)


def frame(x: Any, *, frame_length: int, hop_length: int) -> Any:
    y = signal(x)
    require(frame_length <= y.shape[-1], "has frames of {}, but {} has shape {}", frame_length, x, y.shape)
    return array((*y.shape[:-1], frame_length, frame_count(y, frame_length, hop_length, False)), y.dtype)


def normalize(S: Any, **_: Any) -> Any:
    x = np.asarray(S)
    return array(x.shape, x.dtype)

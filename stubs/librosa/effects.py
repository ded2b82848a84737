"""Changing a signal."""

from typing import Any

from tenon import (
    array,
    fresh,
    is_constant,
)

from ._core import precision, signal


def time_stretch(y: Any, rate: Any, **_: Any) -> Any:
    x = signal(y)
    length = round(x.shape[-1] / rate) if is_constant(rate) and is_constant(x.shape[-1]) else fresh("samples")
    return array((*x.shape[:-1], length), precision(x))


def trim(y: Any, *_: Any, **__: Any) -> tuple[Any, Any]:
    x = signal(y)
    return array((*x.shape[:-1], fresh("samples")), x.dtype), array((2,))


def split(y: Any, *_: Any, **__: Any) -> Any:
    return array((fresh("intervals"), 2))


def pitch_shift(y: Any, *_: Any, **__: Any) -> Any:
    x = signal(y)
    return array(x.shape, precision(x))


harmonic = percussive = pitch_shift

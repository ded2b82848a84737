"""A stand-in for a PIL image, and the sizes of either it or a tensor."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import as_shape, fresh, is_constant, is_unknown, tensor, unknown, unknown_of
from torch import Tensor

_CHANNELS = {"1": 1, "L": 1, "P": 1, "I": 1, "F": 1, "LA": 2, "RGB": 3, "HSV": 3, "YCbCr": 3, "RGBA": 4, "CMYK": 4}
_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}


class Image:
    def __init__(self, channels: int, height: int, width: int) -> None:
        self.channels = channels
        self.height = height
        self.width = width

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def mode(self) -> str:
        return _MODES[self.channels] if is_constant(self.channels) and self.channels in _MODES else unknown_of(str)

    def convert(self, mode: Any = None, *_: Any, **__: Any) -> "Image":
        channels = _CHANNELS[mode] if is_constant(mode) and mode in _CHANNELS else fresh("channels", 1)
        return Image(channels, self.height, self.width)

    def resize(self, size: Any, *_: Any, **__: Any) -> "Image":
        width, height = as_shape(size)
        return Image(self.channels, height, width)

    def copy(self) -> "Image":
        return self


def some_image(channels: int | None = None) -> Image:
    """An image as a file may hold it."""
    return Image(fresh("channels", 1) if channels is None else channels, fresh("height", 1), fresh("width", 1))


def is_image(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, Image)


def is_tensor(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, Tensor)


def extent(picture: Any) -> tuple[int, int]:
    """The height and the width."""
    if is_image(picture):
        return picture.height, picture.width
    if is_tensor(picture):
        require_min_rank(picture, 2)
        return picture.shape[-2], picture.shape[-1]
    return fresh("height", 1), fresh("width", 1)


def with_extent(picture: Any, height: int, width: int) -> Any:
    if is_image(picture):
        return Image(picture.channels, height, width)
    if is_tensor(picture):
        require_min_rank(picture, 2)
        return tensor((*picture.shape[:-2], height, width), picture.dtype)
    return unknown("is given neither an image nor a tensor")


def with_some_extent(picture: Any, *_: Any, **__: Any) -> Any:
    return with_extent(picture, fresh("height", 1), fresh("width", 1))


def with_channels(picture: Any, channels: int) -> Any:
    if is_image(picture):
        return Image(channels, picture.height, picture.width)
    if is_tensor(picture):
        require_min_rank(picture, 3)
        return tensor((*picture.shape[:-3], channels, *picture.shape[-2:]), picture.dtype)
    return unknown("is given neither an image nor a tensor")

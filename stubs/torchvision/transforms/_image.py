"""The sizes of a PIL image or a tensor."""

from typing import Any

from _rules.axes import require_min_rank
from PIL.Image import Image
from tenon import fresh, is_unknown, tensor, unknown
from torch import Tensor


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
        return picture._sized(height, width)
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

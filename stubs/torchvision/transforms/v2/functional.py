"""The second version of the functions, where it differs from the first."""

from typing import Any

from tenon import DType, broadcast, fresh_shape, is_dtype, is_unknown, proved, tensor
from torch import Tensor, float32

from .. import functional as _first
from .._image import extent, is_tensor, with_channels
from ..functional import *  # noqa: F403

horizontal_flip = _first.hflip
vertical_flip = _first.vflip
get_num_channels = _first.get_image_num_channels


def get_size(inpt: Any) -> list[int]:
    return list(extent(inpt))


def to_image(inpt: Any) -> Any:
    if is_unknown(inpt):
        return tensor(fresh_shape() + fresh_shape(3))
    if is_tensor(inpt) and proved(len(inpt.shape) == 2):
        return tensor((1, *inpt.shape), inpt.dtype)
    return _first.pil_to_tensor(inpt)


def to_dtype(inpt: Any, dtype: DType = float32, scale: Any = False) -> Any:
    return _first.convert_image_dtype(inpt, dtype if is_dtype(dtype) else None)


def grayscale_to_rgb(inpt: Any) -> Any:
    return with_channels(inpt, 3)


def normalize(inpt: Tensor, mean: Any, std: Any, inplace: Any = False) -> Tensor:  # type: ignore[no-redef]
    """Unlike the first version, this one spreads a single channel over all those of the statistics."""
    statistics = _first._statistics(inpt, mean, std)
    return tensor(broadcast(inpt.shape, *statistics), inpt.dtype)

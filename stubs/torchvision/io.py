"""Reading images into tensors."""

from typing import Any

from tenon import dtype_named, fresh, is_constant, tensor, unknown
from torch._inert import nothing

_CHANNELS = {"GRAY": 1, "GRAY_ALPHA": 2, "RGB": 3, "RGB_ALPHA": 4, "RGBA": 4}


class ImageReadMode:
    UNCHANGED = "UNCHANGED"
    GRAY = "GRAY"
    GRAY_ALPHA = "GRAY_ALPHA"
    RGB = "RGB"
    RGB_ALPHA = RGBA = "RGB_ALPHA"


def decode_image(input: Any = None, mode: Any = "UNCHANGED", *_: Any, **__: Any) -> Any:
    if is_constant(input) and isinstance(input, str) and input.lower().endswith(".gif"):
        return unknown("gives an axis more if the image is animated")
    channels = _CHANNELS[mode] if is_constant(mode) and mode in _CHANNELS else fresh("channels", 1)
    return tensor((channels, fresh("height", 1), fresh("width", 1)), dtype_named("an unsigned dtype"))


read_image = decode_image
write_jpeg = nothing
write_png = nothing

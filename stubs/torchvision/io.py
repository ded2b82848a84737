"""Reading images into tensors."""

from typing import Any

from _rules.files import header_of, writes
from tenon import dtype_named, fresh, is_constant, proved, tensor, unknown

_CHANNELS = {"GRAY": 1, "GRAY_ALPHA": 2, "RGB": 3, "RGB_ALPHA": 4, "RGBA": 4}
# By the mode that Pillow gives a file.
_STORED = {"L": 1, "LA": 2, "RGB": 3, "RGBA": 4}


class ImageReadMode:
    UNCHANGED = "UNCHANGED"
    GRAY = "GRAY"
    GRAY_ALPHA = "GRAY_ALPHA"
    RGB = "RGB"
    RGB_ALPHA = RGBA = "RGB_ALPHA"


def decode_image(input: Any = None, mode: Any = "UNCHANGED", apply_exif_orientation: Any = False, **_: Any) -> Any:
    if is_constant(input) and isinstance(input, str) and input.lower().endswith(".gif"):
        return unknown("gives an axis more if the image is animated")
    header = header_of(input, "image")
    if header is None or header["format"] not in ("JPEG", "PNG"):
        header = {"mode": None, "format": None, "height": fresh("height", 1), "width": fresh("width", 1)}
    elif header["turned"] and not proved(not apply_exif_orientation):
        header.update(height=fresh("height", 1), width=fresh("width", 1))
    stored = _STORED.get(header["mode"]) if proved(mode == "UNCHANGED") else None
    channels = _CHANNELS[mode] if is_constant(mode) and mode in _CHANNELS else stored or fresh("channels", 1)
    dtype = dtype_named("uint8" if header["format"] == "JPEG" else "an unsigned dtype")
    return tensor((channels, header["height"], header["width"]), dtype)


def read_image(path: Any, *args: Any, **options: Any) -> Any:
    return decode_image(path, *args, **options)


def write_png(input: Any, filename: Any, *_: Any, **__: Any) -> None:
    writes(filename)


write_jpeg = write_png

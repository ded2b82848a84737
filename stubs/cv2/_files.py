"""Reading images and video."""

from typing import Any

from _rules.files import header_of
from _rules.partial import Partial
from tenon import (
    array,
    fresh,
    is_constant,
    unknown_of,
)

from ._constants import IMREAD_COLOR, IMREAD_COLOR_RGB, IMREAD_GRAYSCALE, IMREAD_UNCHANGED
from ._images import UINT8, some_channels, some_image

# A PNG in colour may name one colour as transparent, which makes a fourth channel.
_CHANNELS = {("JPEG", "L"): (), ("JPEG", "RGB"): (3,), ("PNG", "L"): (), ("PNG", "RGBA"): (4,)}


def imread(filename: Any, flags: Any = IMREAD_COLOR) -> Any:
    """Where the file cannot be read it gives `None`, which is taken not to happen."""
    if not (is_constant(flags) and flags in (IMREAD_UNCHANGED, IMREAD_GRAYSCALE, IMREAD_COLOR, IMREAD_COLOR_RGB)):
        return some_image()
    header = header_of(filename, "image")
    if header is None or (header["turned"] and flags != IMREAD_UNCHANGED):
        header = {"height": fresh("height", 1), "width": fresh("width", 1), "format": None, "mode": None}
    extent = header["height"], header["width"]
    if flags != IMREAD_UNCHANGED:
        return array(extent if flags == IMREAD_GRAYSCALE else (*extent, 3), UINT8)
    return array((*extent, *_CHANNELS.get((header["format"], header["mode"]), some_channels())))


def imdecode(buf: Any, flags: Any) -> Any:
    return imread(None, flags)


class VideoCapture(Partial):
    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def read(self, image: Any = None) -> tuple[bool, Any]:
        """A camera may be set to give frames in a format of its own."""
        return unknown_of(bool), some_image()

    retrieve = read

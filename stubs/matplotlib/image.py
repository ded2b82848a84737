"""Image files as arrays."""

from typing import Any

from _rules.files import header_of, writes
from tenon import array, assume, dtype_named, fresh, fresh_shape

_CHANNELS = {"L": (), "RGB": (3,), "RGBA": (4,)}


def imread(fname: Any, format: Any = None) -> Any:
    header = header_of(fname, "image")
    if header is None or header["mode"] not in _CHANNELS or header["format"] not in ("PNG", "JPEG"):
        channels = fresh_shape()
        assume(len(channels) <= 1)
        return array((fresh("height", 1), fresh("width", 1), *channels))
    dtype = dtype_named("float32" if header["format"] == "PNG" else "uint8")
    return array((header["height"], header["width"], *_CHANNELS[header["mode"]]), dtype)


imsave = writes

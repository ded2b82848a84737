"""Images, as their size, their number of channels and the dtype of their pixels."""

from typing import Any

from _rules.files import header_of, writes_method
from tenon import (
    DType,
    array,
    as_shape,
    dtype_named,
    fresh,
    is_constant,
    is_unknown,
    proved,
    repeated,
    require,
    shape_of,
    unknown_of,
)

_UINT8 = dtype_named("uint8")
_UNKNOWN = dtype_named(None)
_CHANNELS = {"1": 1, "L": 1, "P": 1, "I": 1, "F": 1, "LA": 2, "RGB": 3, "HSV": 3, "YCbCr": 3, "RGBA": 4, "CMYK": 4}
_USUAL_MODES = {1: "L", 2: "LA", 3: "RGB", 4: "RGBA"}
_PIXELS = {"1": "bool", "I": "int32", "F": "float32"}


class Transpose:
    FLIP_LEFT_RIGHT, FLIP_TOP_BOTTOM, ROTATE_90, ROTATE_180, ROTATE_270, TRANSPOSE, TRANSVERSE = range(7)


FLIP_LEFT_RIGHT, FLIP_TOP_BOTTOM, ROTATE_90, ROTATE_180, ROTATE_270, TRANSPOSE, TRANSVERSE = range(7)


def _same(self: "Image", *_: Any, **__: Any) -> "Image":
    return self._sized(self.height, self.width)


def _reshaped(self: "Image", *_: Any, **__: Any) -> "Image":
    return self._sized(fresh("height", 1), fresh("width", 1))


def _effect(self: "Image", *_: Any, **__: Any) -> None:
    """A method that changes at most the values of pixels."""


class Image:
    def __init__(self, channels: int, height: int, width: int, dtype: DType = _UINT8, mode: Any = None) -> None:
        self._channels = channels
        self.height = height
        self.width = width
        self._dtype = dtype
        if proved(mode is None):
            is_usual = is_constant(channels) and channels in _USUAL_MODES and proved(dtype == _UINT8)
            mode = _USUAL_MODES[channels] if is_usual else unknown_of(str)
        self.mode = mode

    def _sized(self, height: int, width: int) -> "Image":
        return Image(self._channels, height, width, self._dtype, self.mode)

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    def __array__(self, *_: Any, **__: Any) -> Any:
        plane = (self.height, self.width)
        return array(plane if self._channels == 1 else (*plane, self._channels), self._dtype)

    def __enter__(self) -> "Image":
        return self

    def convert(self, mode: Any = None, *_: Any, **__: Any) -> "Image":
        return self.copy() if proved(mode is None and self.mode == "RGB") else new(mode, self.size)

    def point(self, lut: Any, mode: Any = None) -> "Image":
        return _same(self) if proved(mode is None) else new(mode, self.size)

    def getbands(self) -> Any:
        is_plain = is_constant(self.mode) and self.mode in _USUAL_MODES.values()
        return tuple(self.mode) if is_plain else tuple(repeated(self._channels, lambda _: unknown_of(str)))

    def transpose(self, method: Any) -> "Image":
        if not is_constant(method):
            return _reshaped(self)
        is_upright = method in (FLIP_LEFT_RIGHT, FLIP_TOP_BOTTOM, ROTATE_180)
        return _same(self) if is_upright else self._sized(self.width, self.height)

    def getchannel(self, channel: Any) -> "Image":
        return Image(1, self.height, self.width, self._dtype, unknown_of(str))

    def resize(self, size: Any, *_: Any, **__: Any) -> "Image":
        width, height = as_shape(size)
        return self._sized(height, width)

    def crop(self, box: Any = None) -> "Image":
        if is_unknown(box) or not proved(len(box or ()) == 4 and all(isinstance(edge, int) for edge in box)):
            return _reshaped(self)
        return self._sized(box[3] - box[1], box[2] - box[0])

    def rotate(self, angle: Any, resample: Any = None, expand: Any = False, *_: Any, **__: Any) -> "Image":
        return _same(self) if proved(not expand) else _reshaped(self)

    def split(self) -> tuple["Image", ...]:
        return tuple(repeated(self._channels, self.getchannel))

    def thumbnail(self, *_: Any, **__: Any) -> None:
        self.height, self.width = fresh("height", 1), fresh("width", 1)

    def putalpha(self, alpha: Any) -> None:
        self._channels, self.mode = fresh("channels", 1), unknown_of(str)

    def putpalette(self, *_: Any, **__: Any) -> None:
        self.mode = unknown_of(str)

    def draft(self, *_: Any, **__: Any) -> None:
        self.thumbnail()
        self.putalpha(None)
        self._dtype = _UNKNOWN

    copy = _same
    filter = _same
    reduce = _reshaped
    transform = resize
    seek = draft
    __exit__ = _effect
    close = _effect
    paste = _effect
    save = writes_method
    show = _effect


def some_image(channels: int | None = None) -> Image:
    """An image as a file may hold it."""
    if channels is None:
        return Image(fresh("channels", 1), fresh("height", 1), fresh("width", 1), _UNKNOWN)
    return Image(channels, fresh("height", 1), fresh("width", 1))


def open(fp: Any = None, *_: Any, **__: Any) -> Image:
    header = header_of(fp, "image")
    # A TIFF is turned as it is read.
    if header is None or (header["turned"] and header["format"] != "JPEG"):
        return some_image()
    return new(header["mode"], (header["width"], header["height"]))


def new(mode: Any, size: Any, color: Any = 0) -> Image:
    width, height = as_shape(size)
    if not (is_constant(mode) and mode in _CHANNELS):
        return some_image()._sized(height, width)
    return Image(_CHANNELS[mode], height, width, dtype_named(_PIXELS.get(mode, "uint8")), mode)


def fromarray(obj: Any, mode: Any = None) -> Image:
    shape = shape_of(obj)
    if not (is_constant(len(shape)) and len(shape) in (2, 3)):
        return some_image()
    if not proved(mode is None):
        return new(mode, (shape[1], shape[0]))
    if len(shape) == 3:
        require(shape[2] <= 4, "takes the channels last, but {} has shape {}", obj, shape)
    dtype = _UINT8 if len(shape) == 3 or proved(getattr(obj, "dtype", _UNKNOWN) == _UINT8) else _UNKNOWN
    return Image(shape[2] if len(shape) == 3 else 1, shape[0], shape[1], dtype)


def blend(im1: Any, im2: Any, alpha: Any) -> Image:
    """Both have one size and mode."""
    return im2.copy() if is_unknown(im1) else im1.copy()


def composite(image1: Any, image2: Any, mask: Any) -> Image:
    return image2.copy()


def merge(mode: Any, bands: Any) -> Image:
    return new(mode, bands[0].size)

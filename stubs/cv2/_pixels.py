"""Functions that keep the size of an image."""

from typing import Any

from tenon import (
    array,
    dtype_named,
    fresh_shape,
    is_constant,
    ntuple,
    prod,
    proved,
    require,
    unknown_of,
)

from ._images import UINT8, image, is_image, of_depth, plane, same, some_channels


def filtered(src: Any = None, *_: Any, **__: Any) -> Any:
    return same(src)


def derivative(src: Any, ddepth: Any, *_: Any, **__: Any) -> Any:
    return same(src, of_depth(ddepth, image(src).dtype))


def to_bytes(src: Any, *_: Any, **__: Any) -> Any:
    return same(src, UINT8)


def to_mask(src: Any = None, *_: Any, **options: Any) -> Any:
    return plane(options.get("image", src), UINT8)


def threshold(src: Any, *_: Any, **__: Any) -> tuple[float, Any]:
    return unknown_of(float), same(src)


def normalize(src: Any, dst: Any = None, *settings: Any, dtype: Any = -1, **_: Any) -> Any:
    # Where `dst` is an array, versions differ in whose depth is the default.
    default = image(src).dtype if proved(dst is None) or proved(dst is src) else dtype_named(None)
    return same(src, of_depth(settings[3] if len(settings) > 3 else dtype, default))


def combined(src1: Any, src2: Any, *settings: Any, **options: Any) -> Any:
    """Either operand may be a colour, also one that is written as a small array. One channel may pair with several."""
    a, b = image(src1), image(src2)
    if not (is_image(a) and not proved(prod(a.shape) <= 4)):
        return array(fresh_shape())
    is_second_image = is_image(b) and not proved(prod(b.shape) <= 4)
    if is_constant(len(a.shape + b.shape)) and proved(min(a.shape[:2] + b.shape[:2]) > 1):
        message = "needs images of one size, but {} has shape {} and {} has shape {}"
        require(a.shape[:2] == b.shape[:2], message, src1, a.shape, src2, b.shape)
    dtype = a.dtype if not settings and "dtype" not in options and proved(a.dtype == b.dtype) else dtype_named(None)
    if is_second_image and not proved(prod(a.shape[2:]) > 1 or prod(b.shape[2:]) == 1):
        return array((*a.shape[:2], *some_channels()), dtype)
    return same(a, dtype)


def addWeighted(src1: Any, alpha: Any, src2: Any, beta: Any, gamma: Any, *settings: Any, **options: Any) -> Any:
    return combined(src1, src2, *settings, **options)


def applyColorMap(src: Any, *_: Any, **__: Any) -> Any:
    x = plane(src, UINT8)
    return array((*x.shape, 3) if is_image(x) else fresh_shape(), UINT8)


def drawn(img: Any = None, *_: Any, **options: Any) -> Any:
    """Drawing gives back the canvas."""
    return options.get("image", img)


def getStructuringElement(shape: Any, ksize: Any, anchor: Any = None) -> Any:
    width, height = ntuple(ksize, 2)
    return array((height, width), UINT8)


def matrix(rows: int) -> Any:
    return lambda *_, **__: array((rows, 3), dtype_named("float64"))


def calcOpticalFlowFarneback(prev: Any, *_: Any, **__: Any) -> Any:
    x = plane(prev, UINT8)
    return array((*x.shape, 2) if is_image(x) else fresh_shape(), dtype_named("float32"))

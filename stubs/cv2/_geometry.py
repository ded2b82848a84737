"""Changing the size of an image, or its channels."""

from typing import Any

import numpy as np
from _rules.reshaping import require_whole
from tenon import (
    Shape,
    array,
    as_shape,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    prod,
    proved,
    repeated,
    require,
    unknown,
)

from . import _constants as codes
from ._images import image, is_image, same, sized


def _extent(dsize: Any) -> tuple[int, int] | None:
    """The height and the width, from a size that has the width first. `None` asks for the default."""
    if is_unknown(dsize):
        return fresh("height", 1), fresh("width", 1)
    if proved(dsize is None):
        return None
    require_whole(dsize)
    sizes = as_shape(dsize)
    if not proved(len(sizes) == 2):
        require(not is_constant(len(sizes)), "takes a width and a height, not {}", sizes, code="invalid-argument")
        return fresh("height", 1), fresh("width", 1)
    return None if proved(sizes[0] <= 0 or sizes[1] <= 0) else (sizes[1], sizes[0])


def _scaled(size: int, factor: Any) -> int:
    if is_constant(factor) and factor is not None and (is_constant(size) or factor % 1 == 0):
        return round(size * factor) if is_constant(size) else size * int(factor)
    return fresh(at_least=1)


def resize(src: Any, dsize: Any = None, dst: Any = None, fx: Any = 0, fy: Any = 0, interpolation: Any = None) -> Any:
    x, extent = image(src), _extent(dsize)
    if not is_image(x):
        return array(fresh_shape())
    return sized(x, *(extent or (_scaled(x.shape[0], fy), _scaled(x.shape[1], fx))))


def warpAffine(src: Any, M: Any, dsize: Any, *_: Any, **__: Any) -> Any:
    x, extent = image(src), _extent(dsize)
    return same(src) if extent is None or not is_image(x) else sized(x, *extent)


def remap(src: Any, map1: Any, *_: Any, **__: Any) -> Any:
    x, grid = image(src), image(map1)
    return sized(x, *grid.shape[:2]) if is_image(x) and is_image(grid) else array(fresh_shape())


def _reshaping(extent: Any) -> Any:
    def rule(src: Any, *args: Any, **options: Any) -> Any:
        x = image(src)
        if not is_image(x) or is_unknown(sizes := extent(x.shape[0], x.shape[1], *args, **options)):
            return array(fresh_shape())
        return sized(x, *sizes)

    return rule


def _bordered(height: int, width: int, top: int, bottom: int, left: int, right: int, *_: Any, **__: Any) -> Shape:
    return height + top + bottom, width + left + right


def _turned(height: int, width: int, rotateCode: Any) -> Shape:
    if not is_constant(rotateCode):
        return fresh("height", 1), fresh("width", 1)
    return (height, width) if rotateCode == codes.ROTATE_180 else (width, height)


copyMakeBorder = _reshaping(_bordered)
rotate = _reshaping(_turned)
transpose = _reshaping(lambda height, width: (width, height))
pyrDown = _reshaping(lambda height, width: ((height + 1) // 2, (width + 1) // 2))
pyrUp = _reshaping(lambda height, width: (2 * height, 2 * width))

_TO_GRAY = (codes.COLOR_BGR2GRAY, codes.COLOR_RGB2GRAY, codes.COLOR_BGRA2GRAY, codes.COLOR_RGBA2GRAY)
_FROM_GRAY = (codes.COLOR_GRAY2BGR, codes.COLOR_GRAY2BGRA)
_TO_FOUR = (codes.COLOR_BGR2BGRA, codes.COLOR_BGR2RGBA, codes.COLOR_BGRA2RGBA, codes.COLOR_GRAY2BGRA)
_REORDERING = (codes.COLOR_BGRA2BGR, codes.COLOR_RGBA2BGR, codes.COLOR_BGR2RGB)
# With the codes to and from XYZ, YCrCb, HSV, Lab, Luv, HLS and YUV.
_TO_THREE = (*_REORDERING, codes.COLOR_GRAY2BGR, *range(32, 42), 44, 45, *range(50, 62), *range(82, 86))


def cvtColor(src: Any, code: Any, dst: Any = None, dstCn: Any = 0, **_: Any) -> Any:
    x = image(src)
    if not (is_image(x) and is_constant(code) and code in _TO_GRAY + _TO_FOUR + _TO_THREE and proved(dstCn == 0)):
        return array(fresh_shape(), x.dtype)
    if is_constant(len(x.shape)):
        count = prod(x.shape[2:3])
        require(len(x.shape) <= 3, "takes one image, but {} has shape {}", src, x.shape)
        if code in _FROM_GRAY:
            require(count == 1, "takes one channel, but {} has shape {}", src, x.shape)
        else:
            fits = count == 3 or count == 4 or (count == 1 and code in _REORDERING + _TO_FOUR)
            require(fits, "takes 3 or 4 channels on the last axis, but {} has shape {}", src, x.shape)
    return array((*x.shape[:2], *(() if code in _TO_GRAY else (4,) if code in _TO_FOUR else (3,))), x.dtype)


def split(m: Any) -> Any:
    x = image(m)
    if not (is_constant(len(x.shape)) and len(x.shape) in (2, 3)):
        return unknown()
    return tuple(repeated(prod(x.shape[2:]), lambda _: array(x.shape[:2], x.dtype)))


def _joined(images: Any, join: Any) -> Any:
    if is_unknown(images) or not is_constant(len(images)):
        return array(fresh_shape())
    parts = [image(part) for part in images]
    is_known = all(is_constant(len(part.shape)) and len(part.shape) in (2, 3) for part in parts)
    return same(join([np.atleast_3d(part) for part in parts])) if is_known else array(fresh_shape())


def merge(mv: Any) -> Any:
    return _joined(mv, np.dstack)


def hconcat(src: Any) -> Any:
    return _joined(src, np.hstack)


def vconcat(src: Any) -> Any:
    return _joined(src, np.vstack)


def blobFromImage(image: Any, scalefactor: Any = 1.0, size: Any = None, *_: Any, **__: Any) -> Any:
    x = resize(image, size, fx=1, fy=1)
    if not is_image(x):
        return array(fresh_shape(4))
    return array((1, prod(x.shape[2:]) if is_constant(len(x.shape)) else fresh("channels", 1), *x.shape[:2]))

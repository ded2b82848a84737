"""Images as OpenCV takes and gives them: height, width, and an axis of channels unless there is just one."""

from typing import Any

from numpy import ndarray
from tenon import (
    DType,
    Shape,
    array,
    assume,
    dtype_kind,
    dtype_name,
    dtype_named,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
)
from torch import Tensor

UINT8 = dtype_named("uint8")
_DEPTHS = ("uint8", "int8", "uint16", "int16", "int32", "float32", "float64")


def some_channels() -> Shape:
    rest = fresh_shape()
    assume(len(rest) <= 1)
    return rest


def some_image(dtype: DType = None) -> Any:
    return array((fresh("height", 1), fresh("width", 1), *some_channels()), dtype)


def image(src: Any) -> Any:
    """`src` as an array of at least two axes, or else of unknown rank. Versions differ on a vector."""
    if is_unknown(src):
        return some_image()
    if not proved(isinstance(src, ndarray)):
        if proved(isinstance(src, Tensor)) and dtype_kind(src.dtype) is not None:
            fail("takes a NumPy array, but {} is a tensor: use `.numpy()`", src, code="invalid-argument")
        return array(fresh_shape())
    # Wider integers are narrowed by some versions.
    dtype = src.dtype if dtype_name(src.dtype) in _DEPTHS else None
    if is_image(src):
        return array(src.shape, dtype)
    return array(fresh_shape(), dtype) if is_constant(len(src.shape)) else some_image(dtype)


def is_image(x: Any) -> bool:
    return proved(len(x.shape) >= 2)


def _channels(x: Any) -> Shape:
    """What follows the height and the width in a result that has the channels of `x`."""
    if not is_constant(len(x.shape)) or len(x.shape) > 3:
        return some_channels() if proved(len(x.shape) <= 3) else fresh_shape()
    return () if len(x.shape) == 2 or x.shape[2] == 1 else x.shape[2:]


def sized(x: Any, height: int, width: int, dtype: DType = None) -> Any:
    return array((height, width, *_channels(x)), x.dtype if dtype is None else dtype)


def same(src: Any, dtype: DType = None) -> Any:
    x = image(src)
    return sized(x, x.shape[0], x.shape[1], dtype) if is_image(x) else array(fresh_shape())


def plane(src: Any, dtype: DType) -> Any:
    x = image(src)
    return array(x.shape[:2] if is_image(x) and not proved(len(x.shape) > 3) else fresh_shape(), dtype)


def of_depth(depth: Any, otherwise: DType) -> DType:
    """The dtype that a `ddepth` names, where -1 is `otherwise`."""
    if not (is_constant(depth) and isinstance(depth, int) and -1 <= depth < len(_DEPTHS)):
        return dtype_named(None)
    return otherwise if depth == -1 else dtype_named(_DEPTHS[depth])

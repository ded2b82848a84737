"""Spaces as flat vectors, in which a discrete value is one-hot."""

from typing import Any

import numpy as np
from tenon import array, as_int, dtype_named, fresh, is_unknown, prod, unknown

from ._spaces import Box, Dict, Discrete, MultiBinary, MultiDiscrete, Tuple


def _parts(space: Any) -> list[Any]:
    """The spaces in `space` that hold no others."""
    if not is_unknown(space) and isinstance(space, (Tuple, Dict)):
        inner = space.values() if isinstance(space, Dict) else space.spaces
        return [part for each in inner for part in _parts(each)]
    return [space]


def _is_numeric(space: Any) -> bool:
    return not is_unknown(space) and isinstance(space, (Box, Discrete, MultiBinary, MultiDiscrete))


def _width(space: Any) -> int:
    if not _is_numeric(space):
        return fresh("flatdim", 1)
    if isinstance(space, MultiDiscrete):
        return as_int(np.sum(space._counts_))
    return space.n if isinstance(space, Discrete) else prod(space.shape)


def flatdim(space: Any) -> int:
    return sum([_width(part) for part in _parts(space)])


def flatten_space(space: Any) -> Any:
    parts = _parts(space)
    if not all(_is_numeric(part) for part in parts):
        return unknown("is given a space that is not known")
    dtype = np.result_type(*[part.dtype for part in parts]) if parts else dtype_named(None)
    return Box(0, 1, (flatdim(space),), dtype)


def flatten(space: Any, x: Any) -> Any:
    flat = flatten_space(space)
    return flat if is_unknown(flat) else array(flat.shape, flat.dtype)


def unflatten(space: Any, x: Any) -> Any:
    return space.sample()

"""Spaces with an axis for the environments."""

from typing import Any

import numpy as np
from tenon import is_unknown, repeated, unknown

from ..spaces import Box, Dict, Discrete, MultiBinary, MultiDiscrete, Tuple


def batch_space(space: Any, n: int = 1) -> Any:
    if is_unknown(space):
        return unknown("is given a space that is not known")
    if isinstance(space, (Box, MultiBinary, MultiDiscrete)):
        return Box(0, 1, (n, *space.shape), space.dtype)
    if isinstance(space, Discrete):
        return MultiDiscrete(repeated(n, lambda _: space.n), np.int64)
    if isinstance(space, Tuple):
        return Tuple([batch_space(each, n) for each in space.spaces])
    if isinstance(space, Dict):
        return Dict([(key, batch_space(each, n)) for key, each in space.items()])
    return unknown("is given a space that is not known")

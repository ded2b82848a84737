"""Colour maps, which give four channels for each value."""

from typing import Any

from _rules.partial import Partial
from numpy import ndarray
from tenon import array, dtype_named, is_unknown, proved, shape_of, unknown


class _Colormap(Partial):
    def __call__(self, X: Any, alpha: Any = None, bytes: bool = False) -> Any:
        if is_unknown(X) or not proved(isinstance(X, (ndarray, int, float))):
            return unknown()
        colours = array((*shape_of(X), 4), dtype_named("uint8" if bytes else "float64"))
        return colours if len(colours.shape) > 1 else tuple(colours)


gray = hot = inferno = jet = magma = plasma = rainbow = tab10 = turbo = viridis = _Colormap()

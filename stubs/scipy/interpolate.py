"""Interpolation."""

from typing import Any

import numpy as np
from _rules.axes import position
from _rules.partial import Partial
from tenon import (
    array,
    broadcast,
    is_constant,
    is_unknown,
    proved,
    require,
)

from scipy._arrays import has_rank, some_array


class _Curve(Partial):
    """It puts the shape of its argument in place of one axis of the values."""

    def _through_(self, x: Any, y: Any, axis: Any) -> None:
        knots, values = np.asarray(x), np.asarray(y)
        self._around_ = None
        if is_constant(len(values.shape)) and is_constant(axis) and -len(values.shape) <= axis < len(values.shape):
            at = position(values, axis)
            if has_rank(1, knots):
                message = "needs a value for each point, but {} has shape {} and {} has shape {}"
                require(knots.shape[0] == values.shape[at], message, x, knots.shape, y, values.shape)
            self._around_ = values.shape[:at], values.shape[at + 1 :]

    def __call__(self, x: Any, *_: Any, **__: Any) -> Any:
        around = self._around_
        if is_unknown(around) or around is None:
            return some_array()
        return array((*around[0], *np.asarray(x).shape, *around[1]))


class interp1d(_Curve):
    def __init__(self, x: Any, y: Any, kind: Any = "linear", axis: Any = -1, *_: Any, **__: Any) -> None:
        self._through_(x, y, axis)


class CubicSpline(_Curve):
    def __init__(self, x: Any, y: Any, axis: Any = 0, *_: Any, **__: Any) -> None:
        self._through_(x, y, axis)


class PchipInterpolator(_Curve):
    __init__ = CubicSpline.__init__


class Akima1DInterpolator(_Curve):
    __init__ = CubicSpline.__init__


def griddata(points: Any, values: Any, xi: Any, *_: Any, **__: Any) -> Any:
    is_grid = not is_unknown(xi) and proved(isinstance(xi, tuple) and len(xi) > 1) and is_constant(len(xi))
    if not is_grid:
        return some_array()
    return array((*broadcast(*[np.asarray(axis).shape for axis in xi]), *np.asarray(values).shape[1:]))

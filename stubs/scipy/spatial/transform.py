"""Rotations in three dimensions."""

from typing import Any

import numpy as np
from _rules.partial import Partial
from tenon import (
    Shape,
    array,
    broadcast,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
    unknown,
)


def _from(*last: int) -> Any:
    def make(values: Any, *_: Any, **__: Any) -> "Rotation":
        shape = np.asarray(values).shape
        if not is_constant(len(shape)):
            return _rotations(fresh_shape())
        require(shape[-len(last) :] == last, "takes a shape that ends in {}, but {} has shape {}", last, values, shape)
        return _rotations(shape[: -len(last)])

    return staticmethod(make)


def _as(*last: int) -> Any:
    return lambda self, *_, **__: array((*self._stack_(), *last))


def _rotations(shape: Shape) -> "Rotation":
    result = Rotation()
    result._shape_ = shape
    return result


class Rotation(Partial):
    _shape_: Any = None

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def _stack_(self) -> Shape:
        return fresh_shape() if is_unknown(self._shape_) or self._shape_ is None else self._shape_

    from_matrix = _from(3, 3)
    from_quat = _from(4)
    from_rotvec = from_mrp = _from(3)
    as_matrix = _as(3, 3)
    as_quat = _as(4)
    as_euler = as_mrp = as_rotvec = _as(3)

    @staticmethod
    def from_euler(seq: Any, angles: Any, degrees: Any = False) -> "Rotation":
        shape = np.asarray(angles).shape
        # Versions differ in what they make of a vector of angles about one axis.
        is_clear = is_constant(seq) and is_constant(len(shape)) and (len(seq) > 1 or len(shape) != 1)
        return _rotations(shape[:-1] if is_clear else fresh_shape())

    def inv(self) -> "Rotation":
        return _rotations(self._stack_())

    def apply(self, vectors: Any, inverse: Any = False) -> Any:
        shape = np.asarray(vectors).shape
        if is_constant(len(shape)):
            require(shape[-1:] == (3,), "takes vectors of 3 coordinates, but {} has shape {}", vectors, shape)
        return array(shape if proved(len(self._stack_()) == 0) else (*fresh_shape(), 3))

    def __mul__(self, other: Any) -> Any:
        is_rotation = not is_unknown(other) and proved(isinstance(other, Rotation))
        return _rotations(broadcast(self._stack_(), other._stack_())) if is_rotation else unknown()

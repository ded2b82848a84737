"""Concatenation and stacking. The parts are tensors or arrays, in a sequence whose length may be symbolic."""

from collections.abc import Sequence
from typing import Any

from tenon import Shape, fail, is_constant, proved, require

from .axes import position, resized


def _best_known(parts: Sequence[Any]) -> Any:
    """The part to compare the others with: the first whose rank is known, if any."""
    if proved(len(parts) == 0):
        fail("needs at least one input", code="invalid-argument")
    if is_constant(len(parts)):
        for part in parts:
            if is_constant(len(part.shape)):
                return part
    return parts[0]


def concatenated_shape(parts: Sequence[Any], axis: int) -> Shape:
    model = _best_known(parts)
    at = position(model, axis)
    message = "needs shapes that differ only on axis {}, but {} has shape {} and {} has shape {}"
    if not is_constant(len(parts)):
        return resized(model.shape, at, sum(part.shape[at] for part in parts))
    total = 0
    for part in parts:
        if part is not model:
            require(len(part.shape) == len(model.shape), message, axis, model, model.shape, part, part.shape)
            position(part, axis)
        own = axis + len(part.shape) if axis < 0 else axis
        ours, theirs = model.shape, part.shape
        fits = theirs[:own] == ours[:at] and theirs[own + 1 :] == ours[at + 1 :]
        require(fits, message, axis, model, ours, part, theirs)
        total += theirs[own]
    return resized(model.shape, at, total)


def stacked_shape(parts: Sequence[Any], axis: int) -> Shape:
    model = _best_known(parts)
    if is_constant(len(parts)):
        message = "needs equal shapes, but {} has shape {} and {} has shape {}"
        for part in parts:
            require(part.shape == model.shape, message, model, model.shape, part, part.shape)
    at = position(model, axis, 1)
    return (*model.shape[:at], len(parts), *model.shape[at:])

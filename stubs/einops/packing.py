"""Joining tensors along the axes that `*` stands for, and taking them apart again."""

from typing import Any

from _rules.joining import concatenated_shape
from tenon import (
    Shape,
    as_shape,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    prod,
    proved,
    repeated,
    require,
    unknown,
)

from ._patterns import refuse
from .einops import as_operand, common_dtype


def _around_star(pattern: str) -> tuple[int, int]:
    """How many axes come before the `*`, and how many after it."""
    words = pattern.split()
    if "*" not in words or len(set(words)) < len(words):
        refuse('needs one "*" and no name twice in its pattern, but has "{}"', pattern)
    return words.index("*"), len(words) - words.index("*") - 1


def pack(tensors: Any, pattern: Any) -> tuple[Any, Any]:
    if not is_constant(pattern):
        return like(tensors, fresh_shape()), unknown()
    before, after = _around_star(pattern)
    if is_unknown(tensors):
        return like(tensors, fresh_shape(before + 1 + after)), unknown()

    def starred(x: Any) -> Shape:
        require(len(x.shape) >= before + after, 'takes the axes "{}", but {} has shape {}', pattern, x, x.shape)
        return x.shape[before : len(x.shape) - after]

    def flattened(x: Any) -> Any:
        return like(x, (*x.shape[:before], prod(starred(x)), *x.shape[len(x.shape) - after :]))

    parts = [as_operand(part) for part in tensors]
    shapes = [starred(part) for part in parts]
    shape = concatenated_shape([flattened(part) for part in parts], before)
    return like(parts[0], shape, common_dtype(parts)), shapes


def unpack(tensor: Any, packed_shapes: Any, pattern: Any) -> Any:
    if not is_constant(pattern):
        return unknown("is given a pattern that is not known")
    x = as_operand(tensor)
    at, after = _around_star(pattern)
    require(len(x.shape) == at + 1 + after, 'takes the axes "{}", but {} has shape {}', pattern, x, x.shape)
    head, total, tail = x.shape[:at], x.shape[at], x.shape[at + 1 :]
    if is_unknown(packed_shapes) or not is_constant(len(packed_shapes)):
        count = fresh() if is_unknown(packed_shapes) else len(packed_shapes)
        return repeated(count, lambda _: like(x, (*head, *fresh_shape(), *tail)))
    shapes = [as_shape(shape) for shape in packed_shapes]
    open_ended = [index for index, shape in enumerate(shapes) if _has_minus_one(shape)]
    if len(open_ended) > 1:
        refuse("can work out only one -1 in {}", packed_shapes)
    taken = sum(prod(shape) for index, shape in enumerate(shapes) if index not in open_ended)
    for index in open_ended:
        known = -prod(shapes[index])
        message = "cannot share an axis of size {} among these shapes: {} has shape {}"
        require(total >= taken and (total - taken) % known == 0, message, total, x, x.shape)
        shapes[index] = tuple((total - taken) // known if proved(size == -1) else size for size in shapes[index])
    if not open_ended:
        require(total == taken, 'needs size {} for "*", not {}: {} has shape {}', taken, total, x, x.shape)
    return [like(x, (*head, *shape, *tail)) for shape in shapes]


def _has_minus_one(shape: Shape) -> bool:
    return is_constant(len(shape)) and any(proved(size == -1) for size in shape)

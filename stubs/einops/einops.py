"""The operations that take a pattern of the form `input -> output`."""

from functools import _shared  # type: ignore[attr-defined]
from typing import Any

from _rules.einsum import contract
from _rules.joining import stacked_shape
from tenon import (
    as_array_of,
    dtype_kind,
    dtype_named,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    mark,
    proved,
    result_type,
    shape_of,
    unknown,
)

from ._patterns import build_side, match_side, parse_side, refuse

_REDUCTIONS = ("min", "max", "sum", "mean", "prod", "any", "all")


def as_operand(value: Any) -> Any:
    """Take an unknown `value` to be an array of the library that the caller works with."""
    return as_array_of(like(value, ()).__array_library__, value) if is_unknown(value) else value


def common_dtype(parts: Any) -> Any:
    return result_type(like(parts[0], ()).__array_library__, parts)


def _operand(value: Any) -> Any:
    """`value` as one tensor or array. A list is stacked."""
    if is_unknown(value):
        return like(value, shape_of(value))
    if not isinstance(value, list):
        return value
    parts = [as_operand(part) for part in value]
    return like(parts[0], stacked_shape(parts, 0), common_dtype(parts))


def _reduced_dtype(x: Any, reduction: Any) -> Any:
    if not is_constant(reduction):
        return dtype_named(None)
    if reduction in ("any", "all"):
        # PyTorch keeps `uint8` here.
        return x.any().dtype
    if dtype_kind(x.dtype) in ("bool", "int"):
        if reduction == "mean":
            refuse("takes the mean of floating-point numbers only, but {} holds {}", x, x.dtype)
        if reduction in ("sum", "prod"):
            return x.sum().dtype
    return x.dtype


def _read(pattern: str, kind: str, *given: str) -> Any:
    """The texts of the two sides, the input's length, the words that are dropped, and whether an axis of 1 is made."""
    if pattern.count("->") != 1:
        refuse('needs one "->" in its pattern, but has "{}"', pattern)
    source, target = pattern.replace("…", "...").split("->")
    (left, inputs), (right, outputs) = parse_side(source), parse_side(target)
    dropped = [word for word in inputs if word not in outputs or word.isdigit()]
    added = [word for word in outputs if word not in inputs or word.isdigit()]
    if dropped and kind != "reduce":
        refuse('has "{}" in its input, but not in its output', dropped[0])
    for word in added:
        if kind != "repeat" or word == "...":
            refuse('has "{}" in its output, but not in its input', word)
        if word not in given and not word.isdigit():
            refuse('needs the size of the new axis "{}"', word)
    for name in given:
        if name not in inputs and name not in outputs:
            refuse('is given the size of "{}", which is not in "{}"', name, pattern)
    return source, target, len(left), tuple(dropped), () in right


def transform(value: Any, pattern: Any, operation: Any, given: dict[str, Any]) -> Any:
    """`operation` is "rearrange", "repeat", or a reduction: its name, or a function."""
    x = _operand(value)
    kind = operation if proved(operation in ("rearrange", "repeat")) else "reduce"
    if not (is_constant(pattern) and is_constant(len(given))):
        return like(x, fresh_shape(), dtype_named(None) if kind == "reduce" else None)
    source, target, rank, dropped, makes_one = _shared(_read, pattern, kind, *given)
    if kind == "reduce" and is_constant(operation) and operation not in _REDUCTIONS:
        refuse('has no reduction "{}"', operation)
    shape = build_side(target, match_side(source, x, given))
    if not dropped:
        dtype = None
    elif dropped == ("...",) and not proved(len(x.shape) >= rank):
        # An ellipsis may stand for no axis, and then there is nothing to reduce.
        dtype = None if proved(len(x.shape) < rank) else dtype_named(None)
    else:
        dtype = _reduced_dtype(x, operation)
    result = like(x, shape, dtype)
    return mark(result) if makes_one else result


def rearrange(tensor: Any, pattern: Any, **axes_lengths: Any) -> Any:
    return transform(tensor, pattern, "rearrange", axes_lengths)


def repeat(tensor: Any, pattern: Any, **axes_lengths: Any) -> Any:
    return transform(tensor, pattern, "repeat", axes_lengths)


def reduce(tensor: Any, pattern: Any, reduction: Any, **axes_lengths: Any) -> Any:
    return transform(tensor, pattern, reduction, axes_lengths)


def parse_shape(x: Any, pattern: Any) -> Any:
    if not is_constant(pattern):
        return unknown("is given a pattern that is not known")
    side, _ = parse_side(pattern)
    if any(len(group) > 1 for group in side):
        refuse('cannot split axes, but has "{}"', pattern)
    sizes = match_side(pattern, as_operand(x), {})
    return {name: size[0] for name, size in sizes.items() if name not in ("_", "...")}


def einsum(*tensors_and_pattern: Any) -> Any:
    pattern = tensors_and_pattern[-1]
    if not is_constant(len(tensors_and_pattern)):
        return unknown()
    operands = [as_operand(operand) for operand in tensors_and_pattern[:-1]]
    if len(operands) == 0 or not (is_unknown(pattern) or isinstance(pattern, str)):
        refuse("takes its tensors first and its pattern last")
    if not is_constant(pattern):
        return like(operands[0], fresh_shape(), common_dtype(operands))
    if pattern.count("->") != 1 or "(" in pattern:
        refuse('needs one "->" and no brackets in its pattern, but has "{}"', pattern)
    inputs, output = pattern.split("->")
    shape = contract([term.split() for term in inputs.split(",")], output.split(), operands)
    return like(operands[0], shape, common_dtype(operands))

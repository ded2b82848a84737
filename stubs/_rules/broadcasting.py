"""Broadcasting of operands, and the broadcast that is nearly always a mistake."""

from typing import Any

from tenon import Shape, broadcast, is_constant, is_marked, mark, prod, proved, require, shape_of, warn


def broadcast_operands(*operands: Any) -> Shape:
    """The shape that tensors, arrays, numbers and nested sequences broadcast to."""
    return broadcast(*[shape_of(operand) for operand in operands])


def pass_mark(result: Any, first: Any, second: Any = None) -> Any:
    """The `result` of an elementwise operator, marked if an operand is."""
    return mark(result) if is_marked(first) or is_marked(second) else result


def _has_stray_axis(longer: Shape, shorter: Shape) -> bool:
    """Whether `longer` is `shorter` with an axis of size 1 that shifts other axes out of line."""
    rank = len(longer)
    for at in range(1, rank) if is_constant(rank) else [rank - 1]:
        if proved(longer[at] == 1) and proved(longer[:at] + longer[at + 1 :] == shorter):
            return not proved(prod(longer[:at]) == 1)
    return False


def warn_of_stray_axis(first: Any, second: Any) -> None:
    """Warn of `[n, 1]` against `[n]` and its kin. Call it once the operands are known to broadcast."""
    a, b = shape_of(first), shape_of(second)
    extra = len(a) - len(b)
    if not is_constant(extra) or extra not in (1, -1) or is_marked(first if extra == 1 else second):
        return
    if _has_stray_axis(a, b) if extra == 1 else _has_stray_axis(b, a):
        message = "broadcasts to {}, because {} has shape {} and {} has shape {}"
        warn(True, message, broadcast(a, b), first, a, second, b)


def require_expands(value: Any, target: Shape) -> None:
    """Require that `value` broadcasts to `target` without enlarging it."""
    shape = shape_of(value)
    message = "needs a value that broadcasts to {}, but {} has shape {}"
    require(len(shape) <= len(target), message, target, value, shape)
    if is_constant(len(shape)):
        for at in range(-len(shape), 0):
            require(shape[at] == target[at] or shape[at] == 1, message, target, value, shape)

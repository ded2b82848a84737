"""Loops and branches. JAX traces each body once, whatever the count or the condition, and so do these."""

from typing import Any

from _rules.axes import position
from tenon import dtype_kind, fail, is_constant, is_unknown, property_of, proved, require, unknown

from .._mapping import Axis
from .._operands import is_array, make
from .._pytree import as_arrays, as_leaf, map_leaves

_CARRY = "needs a carry that keeps its shape, but the body turns {} into {}"
_BRANCHES = "needs branches that give one shape, but they give {} and {}"


def _require_kind(before: Any, after: Any) -> None:
    """A carry that starts weak may become a float. Only one that is straight from `jax.numpy` is known not to be."""
    is_strong = property_of(before, "created") and not property_of(before, "weak")
    if is_strong and dtype_kind(before.dtype) in ("bool", "int") and dtype_kind(after.dtype) == "float":
        message = "needs a carry that keeps its dtype, but the body turns {} into {}"
        fail(message, before.dtype, after.dtype, code="invalid-argument")


def _agreed(first: Any, second: Any, message: str) -> Any:
    """What two pytrees that must be alike come to. The first may have a weak dtype where the second has another."""

    def leaf(before: Any, after: Any) -> Any:
        after = as_leaf(after)
        if not is_array(before):
            return after
        if not is_array(after):
            if not is_unknown(after) and proved(isinstance(after, (tuple, list, dict))):
                fail("needs pytrees of one structure, but finds an array where another has a container")
            return make(before.shape)
        require(before.shape == after.shape, message, before.shape, after.shape)
        if message is _CARRY:
            _require_kind(before, after)
        return before if proved(before.dtype == after.dtype) else make(before.shape, after.dtype)

    return second if is_unknown(first) else map_leaves(leaf, first, (second,))


def kept_carry(before: Any, after: Any) -> Any:
    return _agreed(before, after, _CARRY)


def carry_and_output(result: Any) -> tuple[Any, Any]:
    if is_unknown(result):
        return unknown(), unknown()
    if is_array(result) or proved(isinstance(result, (tuple, list)) and len(result) != 2):
        fail("needs a body that returns a pair: the carry and the output", code="invalid-argument")
    return result[0], result[1]


def scan(f: Any, init: Any, xs: Any = None, length: Any = None, *_: Any, **__: Any) -> tuple[Any, Any]:
    axis, start = Axis(length), as_arrays(init)
    carry, output = carry_and_output(f(as_arrays(start), axis.sliced(xs)))
    return kept_carry(start, carry), axis.stacked(output)


def map(f: Any, xs: Any, **_: Any) -> Any:
    axis = Axis()
    return axis.stacked(f(axis.sliced(xs)))


def fori_loop(lower: Any, upper: Any, body_fun: Any, init_val: Any, **_: Any) -> Any:
    start = as_arrays(init_val)
    counter = make((), "int") if proved(isinstance(lower, int) and isinstance(upper, int)) else make(())
    return kept_carry(start, body_fun(counter, as_arrays(start)))


def _require_scalar(value: Any, role: str) -> None:
    if is_array(value):
        require(len(value.shape) == 0, "needs a scalar as {}, but {} has shape {}", role, value, value.shape)


def while_loop(cond_fun: Any, body_fun: Any, init_val: Any) -> Any:
    start = as_arrays(init_val)
    _require_scalar(cond_fun(as_arrays(start)), "its condition")
    return kept_carry(start, body_fun(as_arrays(start)))


def switch(index: Any, branches: Any, *operands: Any, **older: Any) -> Any:
    _require_scalar(index, "its selector")
    if is_unknown(branches) or not is_constant(len(branches)):
        return unknown("is given branches that are not known")
    operands = (older["operand"],) if "operand" in older else operands
    results = [as_arrays(branch(*[as_arrays(operand) for operand in operands])) for branch in branches]
    common = results[0]
    for result in results[1:]:
        common = _agreed(common, result, _BRANCHES)
    return common


def cond(pred: Any, true_fun: Any, false_fun: Any, *operands: Any, **older: Any) -> Any:
    # Older releases took an operand before each function.
    if proved(not callable(true_fun)):
        return unknown()
    return switch(pred, (true_fun, false_fun), *operands, **older)


def associative_scan(fn: Any, elems: Any, reverse: bool = False, axis: int = 0) -> Any:
    def leaf(x: Any) -> Any:
        if is_array(x):
            position(x, axis)
        return as_leaf(x)

    return map_leaves(leaf, elems)

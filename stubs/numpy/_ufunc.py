"""Universal functions: broadcasting and promotion around a rule for the dtype."""

from collections.abc import Callable
from typing import Any

from _rules.axes import position, resized
from _rules.broadcasting import broadcast_operands, pass_mark, require_expands, warn_of_stray_axis
from tenon import (
    DType,
    array,
    dtype_kind,
    fail,
    is_constant,
    is_unknown,
    like,
    numpy_result_type,
    proved,
    shape_of,
    unknown,
    unknown_of,
)

from ._dispatch import overrides
from ._dtypes import IS_NUMPY_1, to_dtype
from ._ndarray import ndarray
from ._numbers import promoted, scalar, strong
from ._operands import is_number, operand
from ._reductions import reduce_over


def signed(dtype: DType) -> DType:
    if dtype_kind(dtype) == "bool":
        fail("cannot subtract or negate booleans: use `^` or `~`", code="invalid-argument")
    return dtype


def bitwise(dtype: DType) -> DType:
    if dtype_kind(dtype) in ("float", "complex"):
        fail("takes integers or booleans, not {}", dtype, code="invalid-argument")
    return dtype


def on_positive(function: Callable[[float], float]) -> Callable[[float], float]:
    """`math` raises where NumPy gives `nan`."""
    return lambda x: function(x) if is_constant(x) and x > 0 else unknown_of(float)


def rounding(function: Callable[[float], int]) -> Callable[[float], float]:
    return lambda x: x if isinstance(x, int) and not IS_NUMPY_1 else float(function(x))


class ufunc:
    """`on_numbers` keeps the value where the inputs are Python numbers, since models compute sizes that way."""

    _pairs = False

    def __init__(self, nin: int, gives: Any, on_numbers: Any = None, reduces_to: Any = None) -> None:
        self.nin = nin
        self._gives = gives
        self._on_numbers = on_numbers
        self._reduces_to = reduces_to or gives

    def __call__(self, *args: Any, out: Any = None, dtype: Any = None, **_: Any) -> Any:
        if not proved(len(args) >= self.nin):
            return unknown()
        inputs = args[: self.nin]
        for value in inputs:
            if overrides(value):
                return (
                    value.__array_ufunc__(self, "__call__", *args)
                    if proved(out is None and dtype is None)
                    else unknown()
                )
        if self._on_numbers is not None and proved(dtype is None) and all(is_number(value) for value in inputs):
            return scalar(self._on_numbers(*inputs))
        result = apply(self, inputs, dtype)
        out = args[self.nin] if len(args) > self.nin else out
        if proved(out is None):
            return (
                result if proved(isinstance(args[0], ndarray)) else like(operand(args[0]), result.shape, result.dtype)
            )
        if is_unknown(out) or not isinstance(out, ndarray):
            return unknown()
        require_expands(result, out.shape)
        return out

    def reduce(
        self, array: Any, axis: Any = 0, dtype: Any = None, out: Any = None, keepdims: bool = False, **_: Any
    ) -> Any:
        x = operand(array)
        return reduce_over(x, axis, keepdims, to_dtype(dtype, self._reduces_to(x.dtype)))

    def accumulate(self, array: Any, axis: int = 0, dtype: Any = None, out: Any = None) -> Any:
        x = operand(array)
        position(x, axis)
        return like(x, x.shape, to_dtype(dtype, self._reduces_to(x.dtype)))

    def reduceat(self, array: Any, indices: Any, axis: int = 0, dtype: Any = None, out: Any = None) -> Any:
        x = self.accumulate(array, axis, dtype)
        return like(x, resized(x.shape, position(x, axis), len(indices)))

    def outer(self, a: Any, b: Any, /, dtype: Any = None, **_: Any) -> Any:
        gives = self._gives(to_dtype(dtype, numpy_result_type(operand(a), operand(b))))
        return array(shape_of(a) + shape_of(b), gives)

    def at(self, *_: Any) -> None:
        pass


class Pairing(ufunc):
    """A difference or a comparison, which is nearly always meant to pair its operands' elements."""

    _pairs = True


def apply(function: ufunc, inputs: tuple[Any, ...], dtype: Any = None) -> Any:
    """It is no method, so that a message about an operator does not name the function behind it."""
    if not proved(dtype is None):
        common = to_dtype(dtype)
    else:
        common = promoted(*inputs) if IS_NUMPY_1 else numpy_result_type(strong(inputs[0]), strong(inputs[-1]))
    result = pass_mark(array(broadcast_operands(*inputs), function._gives(common)), *inputs)
    if function._pairs:
        warn_of_stray_axis(*inputs)
    return result

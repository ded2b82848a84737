"""The elementwise functions, by the dtype that they give."""

from collections.abc import Callable
from typing import Any

from _rules.broadcasting import broadcast_operands, pass_mark, warn_of_stray_axis
from tenon import broadcast, dtype_name, is_constant, proved, unknown

from .. import _dtypes
from .._dtypes import Element, promote
from .._operands import combined, converted, is_plain_float, make, operand, refuse_list


def unary(gives: Callable[[Element], Element]) -> Any:
    def function(x: Any, /, *_: Any, **__: Any) -> Any:
        if is_plain_float(x):
            return pass_mark(make(x.shape, gives(x.dtype)), x)
        refuse_list(x)
        return converted(x, gives)

    return function


def binary(gives: Callable[[Element], Element]) -> Any:
    def function(x1: Any, x2: Any, /, *_: Any, **__: Any) -> Any:
        # The common cases, in far fewer steps.
        if is_plain_float(x1):
            if is_constant(x2) and isinstance(x2, (int, float)) and not hasattr(x2, "dtype"):
                return pass_mark(make(x1.shape, gives(x1.dtype)), x1)
            if is_plain_float(x2) and dtype_name(x1.dtype) == dtype_name(x2.dtype):
                return pass_mark(make(broadcast(x1.shape, x2.shape), gives(x1.dtype)), x1, x2)
        refuse_list(x1)
        refuse_list(x2)
        a, b = operand(x1), operand(x2)
        return pass_mark(make(broadcast_operands(a, b), gives(promote(a, b))), a, b)

    return function


def _pairing(gives: Callable[[Element], Element]) -> Any:
    """A difference or a comparison, which is nearly always meant to pair its operands' elements."""
    apply = binary(gives)

    def function(x1: Any, x2: Any, /) -> Any:
        result = apply(x1, x2)
        warn_of_stray_axis(operand(x1), operand(x2))
        return result

    return function


exp = unary(_dtypes.inexact)
positive = unary(_dtypes.same)
negative = unary(_dtypes.signed)
square = unary(_dtypes.numeric)
absolute = unary(_dtypes.real_part)
real = absolute
angle = unary(_dtypes.magnitude)
invert = unary(_dtypes.bitwise)
isnan = unary(_dtypes.boolean)

add = binary(_dtypes.same)
subtract = _pairing(_dtypes.signed)
divide = binary(_dtypes.inexact)
remainder = binary(_dtypes.numeric)
bitwise_and = binary(_dtypes.bitwise)
left_shift = binary(lambda element: _dtypes.numeric(_dtypes.bitwise(element)))
equal = _pairing(_dtypes.boolean)
less = binary(_dtypes.boolean)


def power(x1: Any, x2: Any, /) -> Any:
    # A whole exponent leaves the dtype alone.
    if is_constant(x2) and isinstance(x2, int):
        return square(x1)
    return remainder(x1, x2)


def divmod(x1: Any, x2: Any, /) -> tuple[Any, Any]:
    return remainder(x1, x2), remainder(x1, x2)


def modf(x: Any, /, out: Any = None) -> tuple[Any, Any]:
    return exp(x), exp(x)


def around(a: Any, decimals: int = 0, out: Any = None) -> Any:
    return positive(a)


def nan_to_num(x: Any, *_: Any, **__: Any) -> Any:
    return positive(x)


def clip(arr: Any = None, /, min: Any = None, max: Any = None, **older: Any) -> Any:
    if proved(arr is None):
        return unknown()
    bounds = [older.get("a_min", min), older.get("a_max", max)]
    return combined(_dtypes.same, arr, *[bound for bound in bounds if not proved(bound is None)])


def isclose(a: Any, b: Any, *_: Any, **__: Any) -> Any:
    return combined(_dtypes.boolean, a, b)


def allclose(a: Any, b: Any, *_: Any, **__: Any) -> Any:
    isclose(a, b)
    return array_equal()


def array_equal(*_: Any, **__: Any) -> Any:
    return make((), _dtypes.BOOL)

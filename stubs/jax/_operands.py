"""Reading arguments as arrays, making results, and borrowing NumPy's rules."""

from collections.abc import Callable, Sequence
from typing import Any

from _rules.broadcasting import broadcast_operands, pass_mark
from numpy import asarray, ndarray
from tenon import (
    dtype_kind,
    fail,
    is_constant,
    is_marked,
    is_unknown,
    mark,
    new_array,
    property_of,
    proved,
    shape_of,
    with_properties,
)

from ._array import Array
from ._dtypes import Element, canonical, element_of, kind_of, promote, same, stands_for_array, strong, to_dtype

# The keywords that JAX adds to NumPy's, and that change neither shape nor dtype.
_PLACEMENT = ("device", "out_sharding", "precision", "copy")


def make(shape: Sequence[int], element: Element = None) -> Any:
    if isinstance(element, str):
        return with_properties(new_array("jax", shape, strong(element)), weak=True)
    return new_array("jax", shape, element)


def is_array(value: Any) -> bool:
    """Whether `value` is known to be an array of JAX or of NumPy."""
    return proved(isinstance(value, (Array, ndarray)))


def is_plain_float(value: Any) -> bool:
    """Whether `value` is an array of JAX's whose dtype is a known float, and not weak."""
    if is_unknown(value) or not proved(isinstance(value, Array)):
        return False
    return dtype_kind(value.dtype) == "float" and is_constant(value.dtype) and not property_of(value, "weak")


def is_number(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, (int, float, complex)))


def operand(value: Any) -> Any:
    """`value` as an array. One of NumPy's stays as it is, so that a message can name it."""
    if is_unknown(value):
        return make(shape_of(value))
    if isinstance(value, (Array, ndarray)):
        return value
    if stands_for_array(value):
        return operand(value.__jax_array__())
    if isinstance(value, (int, float, complex, list, tuple, range)):
        return make(shape_of(value), element_of(value))
    return asarray(value)


def refuse_list(value: Any) -> None:
    if not is_unknown(value) and proved(isinstance(value, (list, tuple))):
        fail("takes arrays or numbers, not a list or a tuple: use `jnp.array`", code="invalid-argument")


def adopted(result: Any, element: Element = None) -> Any:
    """The arrays that a shared rule gives, as JAX's. With no `element` they keep their own dtypes."""
    if is_unknown(result):
        return result
    if isinstance(result, (Array, ndarray)):
        made = make(result.shape, canonical(result.dtype) if element is None else element)
        return mark(made) if is_marked(result) else made
    if isinstance(result, (list, tuple)):
        parts = [adopted(part, element) for part in result]
        if isinstance(result, list):
            return parts
        return tuple(parts) if type(result) is tuple else type(result)(*parts)
    return result


def converted(value: Any, gives: Callable[[Element], Element] = same) -> Any:
    """The result of an operation that keeps the shape of `value`."""
    x = operand(value)
    return adopted(x, gives(element_of(x)))


def combined(gives: Callable[[Element], Element], *values: Any) -> Any:
    """The result of an elementwise operation on `values`."""
    operands = [operand(value) for value in values]
    return pass_mark(make(broadcast_operands(*operands), gives(promote(*operands))), operands[0], operands[-1])


def require_integers(x: Any, role: str) -> None:
    if kind_of(element_of(x)) in ("float", "complex"):
        fail("takes integers as {}, but {} holds {}", role, x, x.dtype, code="invalid-argument")


def lent(value: Any) -> Any:
    """`value` for one of NumPy's rules, which then works on the array itself and can name it in a message."""
    return with_properties(operand(value), lent=True)


def borrowed(rule: Any, gives: Callable[[Element], Element] | None = same, arrays: int = 1) -> Any:
    """NumPy's `rule`, whose first arguments are `arrays`. With no `gives`, NumPy's dtypes are only narrowed."""

    def function(*args: Any, **kwargs: Any) -> Any:
        count = min(arrays, len(args)) if is_constant(len(args)) else 0
        operands = [lent(arg) for arg in args[:count]]
        options = {name: value for name, value in kwargs.items() if name not in _PLACEMENT}
        result = rule(*operands, *args[count:], **options)
        if gives is None:
            return adopted(result)
        return adopted(
            result, to_dtype(kwargs.get("dtype"), gives(promote(*operands) if count == arrays else promote()))
        )

    return function

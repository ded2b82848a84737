"""Products and contractions."""

from string import ascii_letters
from typing import Any

import numpy as np
from _rules.einsum import einsum_shape
from _rules.products import matmul_shape
from tenon import fresh_shape, is_constant, is_unknown, unknown_of

from .._dtypes import element_of, promote, to_dtype, widened
from .._operands import adopted, lent, make, operand


def matmul(a: Any, b: Any, *, preferred_element_type: Any = None, **_: Any) -> Any:
    a, b = operand(a), operand(b)
    return make(matmul_shape(a, b), to_dtype(preferred_element_type, promote(a, b)))


def product(rule: Any) -> Any:
    def function(a: Any, b: Any, *args: Any, preferred_element_type: Any = None, **kwargs: Any) -> Any:
        a, b = lent(a), lent(b)
        options = {name: value for name, value in kwargs.items() if name.startswith("ax")}
        return adopted(rule(a, b, *args, **options), to_dtype(preferred_element_type, promote(a, b)))

    return function


dot = product(np.dot)


def trace(a: Any, offset: int = 0, axis1: int = 0, axis2: int = 1, dtype: Any = None, out: Any = None) -> Any:
    x = lent(a)
    return adopted(np.trace(x, offset, axis1, axis2), to_dtype(dtype, widened(element_of(x))))


def _in_letters(equation: str) -> str:
    """JAX takes digits as labels too. They sort before any letter, so only an explicit output can be renamed."""
    digits = [digit for digit in "0123456789" if digit in equation]
    if digits and "->" not in equation:
        return unknown_of(str)
    for digit in digits:
        equation = equation.replace(digit, [letter for letter in ascii_letters if letter not in equation][0])
    return equation


def einsum(subscripts: Any, /, *operands: Any, preferred_element_type: Any = None, **_: Any) -> Any:
    if is_unknown(subscripts) or not is_constant(len(operands)):
        return make(fresh_shape(), to_dtype(preferred_element_type))
    if not isinstance(subscripts, str):
        return make(np.einsum(subscripts, *operands).shape, to_dtype(preferred_element_type))
    arrays = [operand(x) for x in operands]
    if is_constant(subscripts):
        subscripts = _in_letters(subscripts)
    return make(einsum_shape(subscripts, arrays), to_dtype(preferred_element_type, promote(*arrays)))

"""Making arrays."""

from typing import Any

import numpy as np
from _rules.broadcasting import require_expands
from _rules.nesting import require_regular
from _rules.reshaping import require_sizes, require_whole
from numpy import _dtypes as numpy_dtypes
from tenon import (
    as_shape,
    fail,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    unknown,
    with_properties,
)

from .._dtypes import (
    BOOL,
    Element,
    default,
    element_of,
    join,
    kind_of,
    promote,
    stands_for_array,
    strong,
    strong_inexact,
    to_dtype,
)
from .._operands import adopted, lent, make, operand
from .._pytree import Leaf


class ScalarType(numpy_dtypes.ScalarType, Leaf):
    """`jnp.float32` and its kin: a name for a dtype, and a conversion to it."""

    def __call__(self, value: Any = 0, /) -> Any:
        return asarray(value, self)


def _created(result: Any) -> Any:
    """`result`, noted as surely one of JAX's arrays."""
    return with_properties(result, created=True)


def _unwrapped(data: Any) -> Any:
    """`data` without the variables that a list may hold in place of arrays."""
    if is_unknown(data) or not isinstance(data, (list, tuple)) or not proved(len(data) > 0):
        return data
    return [operand(item) for item in data] if stands_for_array(data[0]) else data


def asarray(a: Any, dtype: Any = None, order: Any = None, **_: Any) -> Any:
    require_regular(a)
    x = operand(_unwrapped(a))
    return _created(adopted(x, to_dtype(dtype, element_of(x))))


def array(object: Any, dtype: Any = None, copy: Any = True, order: Any = "K", ndmin: int = 0, **_: Any) -> Any:
    x = asarray(object, dtype)
    if proved(len(x.shape) >= ndmin):
        return x
    shape = (1,) * (ndmin - len(x.shape)) + x.shape if is_constant(ndmin - len(x.shape)) else fresh_shape()
    return make(shape, element_of(x))


def astype(x: Any, dtype: Any, /, *_: Any, **__: Any) -> Any:
    return adopted(operand(x), to_dtype(dtype, default("float")))


def copy(a: Any, order: Any = None) -> Any:
    x = operand(a)
    return adopted(x, element_of(x))


def _filled(shape: Any, element: Element) -> Any:
    require_whole(shape)
    sizes = as_shape(shape)
    require_sizes(sizes)
    return _created(make(sizes, element))


def zeros(shape: Any, dtype: Any = None, **_: Any) -> Any:
    if is_constant(dtype) and isinstance(dtype, int):
        fail("takes its sizes as one tuple, but is given {} as the dtype", dtype, code="invalid-argument")
    return _filled(shape, to_dtype(dtype, default("float")))


def full(shape: Any, fill_value: Any, dtype: Any = None, **_: Any) -> Any:
    result = _filled(shape, to_dtype(dtype, element_of(fill_value)))
    if not is_unknown(fill_value):
        require_expands(operand(fill_value), result.shape)
    return result


def zeros_like(a: Any, dtype: Any = None, shape: Any = None, **_: Any) -> Any:
    x = operand(a)
    return _created(make(x.shape if shape is None else as_shape(shape), to_dtype(dtype, element_of(x))))


def full_like(a: Any, fill_value: Any, dtype: Any = None, shape: Any = None, **_: Any) -> Any:
    result = zeros_like(a, dtype, shape)
    full(result.shape, fill_value)
    return result


def eye(N: int, M: int | None = None, k: Any = 0, dtype: Any = None, **_: Any) -> Any:
    return zeros((N, N if M is None else M), dtype)


def identity(n: int, dtype: Any = None) -> Any:
    return zeros((n, n), dtype)


def arange(start: Any, stop: Any = None, step: Any = None, dtype: Any = None, **_: Any) -> Any:
    element = join("int", promote(*[bound for bound in (start, stop, step) if not proved(bound is None)]))
    return _created(make(np.arange(start, stop, step).shape, to_dtype(dtype, strong(element))))


def _spaced(start: Any, stop: Any, num: int, dtype: Any, axis: int) -> Any:
    first, last = [end if is_unknown(end) else lent(end) for end in (start, stop)]
    shape = np.linspace(first, last, num, axis=axis).shape
    return _created(make(shape, to_dtype(dtype, strong_inexact(promote(start, stop)))))


def linspace(
    start: Any,
    stop: Any,
    num: int = 50,
    endpoint: bool = True,
    retstep: bool = False,
    dtype: Any = None,
    axis: int = 0,
    **_: Any,
) -> Any:
    result = _spaced(start, stop, num, dtype, axis)
    return (result, unknown()) if retstep else result


def logspace(
    start: Any, stop: Any, num: int = 50, endpoint: bool = True, base: Any = 10.0, dtype: Any = None, axis: int = 0
) -> Any:
    return _spaced(start, stop, num, dtype, axis)


def geomspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True, dtype: Any = None, axis: int = 0) -> Any:
    return _spaced(start, stop, num, dtype, axis)


def meshgrid(*xi: Any, copy: bool = True, sparse: bool = False, indexing: str = "xy") -> Any:
    return list(adopted(np.meshgrid(*[lent(x) for x in xi], sparse=sparse, indexing=indexing)))


class Indexed:
    """`mgrid`, `r_` and their kin."""

    def __init__(self, rule: Any) -> None:
        self.rule = rule

    def __getitem__(self, key: Any) -> Any:
        return adopted(self.rule[key])


def finfo(dtype: Any) -> Any:
    return np.finfo(getattr(dtype, "dtype", dtype))


def result_type(*args: Any) -> Any:
    elements = [element_of(arg) if _is_value(arg) else to_dtype(arg) for arg in args]
    common = BOOL
    for element in elements:
        common = join(common, element)
    return strong(common)


def _is_value(arg: Any) -> bool:
    return proved(isinstance(arg, (int, float, complex))) or (not is_unknown(arg) and proved(hasattr(arg, "shape")))


def iscomplexobj(x: Any) -> Any:
    kind = kind_of(element_of(x))
    return unknown() if kind is None else kind == "complex"

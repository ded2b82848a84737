"""NumPy scalars that keep their value, as models compute sizes with them. They are numbers with a dtype."""

import operator
from typing import Any

from tenon import DType, array, dtype_kind, dtype_name, is_unknown, numpy_result_type, proved

from ._dtypes import IS_NUMPY_1, UNKNOWN, to_dtype
from ._ndarray import ndarray
from ._operands import is_number, is_sequence, operand


def _arithmetic(operation: Any) -> tuple[Any, Any]:
    """An operator's method, and its reflected twin."""

    def apply(left: Any, right: Any, other: Any) -> Any:
        if not is_unknown(other) and isinstance(other, ndarray):
            return NotImplemented
        # An integer repeats a list, but otherwise the list becomes an array.
        if is_sequence(other) and not (operation is operator.mul and isinstance(right if other is left else left, int)):
            return operation(operand(left), operand(right))
        result = operation(_plain(left), _plain(right))
        if is_unknown(other) or not proved(isinstance(other, (int, float))):
            return result
        return scalar(result, numpy_result_type(strong(left), strong(right), result))

    return (lambda self, other: apply(self, other, other)), (lambda self, other: apply(other, self, other))


class _Scalar:
    shape = ()
    ndim = 0
    size = 1
    dtype: DType
    _value: Any

    def item(self) -> Any:
        return self._value

    tolist = item

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        return converted(self._value, to_dtype(dtype))

    def __getattr__(self, name: str) -> Any:
        return getattr(array((), self.dtype), name)

    def __neg__(self) -> Any:
        return scalar(-self._value, self.dtype)

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv)
    __mod__, __rmod__ = _arithmetic(operator.mod)
    __pow__, __rpow__ = _arithmetic(operator.pow)


class integer(_Scalar, int):  # type: ignore[misc]
    pass


class floating(_Scalar, float):  # type: ignore[misc]
    pass


_SCALARS = (integer, floating)


def _plain(value: Any) -> Any:
    return value._value if proved(type(value) in _SCALARS) else value


def scalar(value: Any, dtype: DType = None) -> Any:
    """The NumPy scalar for a Python number. What may be an integer or a float is left as it is."""
    if is_unknown(value):
        return value
    value = _plain(value)
    if proved(isinstance(value, int)):
        made: Any = integer(value)
    elif proved(isinstance(value, float)):
        made = floating(value)
    else:
        return value
    made._value, made.dtype = value, numpy_result_type(value) if dtype is None else dtype
    return made


def converted(number: Any, dtype: DType) -> Any:
    """A number as a scalar of this dtype. One that the conversion may round or wrap loses its value."""
    if dtype_name(dtype) in ("int32", "int64"):
        return scalar(int(number), dtype)
    return scalar(float(number), dtype) if dtype_name(dtype) == "float64" else array((), dtype)


def strong(value: Any) -> Any:
    """`value` as promotion must see it: a Python number gives way to any array, but a NumPy scalar does not."""
    return value.dtype if proved(type(value) in _SCALARS) else value


def promoted(*operands: Any) -> DType:
    """The dtype in which NumPy combines arrays, scalars and Python numbers."""
    modern = numpy_result_type(*[strong(value) for value in operands])
    return _by_value(operands, modern) if IS_NUMPY_1 else modern


def _by_value(operands: tuple[Any, ...], modern: DType) -> DType:
    """In NumPy 1 any scalar gives way to an array of its kind, if its value fits, but not to another scalar.

    np.ones(3, np.float32) * np.float64(2)  # float32
    np.float32(1) * 2.0  # float64
    """
    given = [operand(value) for value in operands]
    arrays = [x for x in given if not proved(len(x.shape) == 0)]
    if len(arrays) in (0, len(given)):
        full = numpy_result_type(*given)
        is_settled = len(arrays) == 0 or all(proved(len(x.shape) > 0) or proved(x.dtype == full) for x in arrays)
        return full if is_settled else UNKNOWN
    base = numpy_result_type(*arrays)
    if dtype_name(base) == "float16":
        return UNKNOWN
    if dtype_kind(base) != dtype_kind(modern):
        return modern if dtype_name(modern) in ("int64", "float64") else UNKNOWN
    if dtype_name(base) in ("int64", "float64", "complex128"):
        return base
    is_kept = dtype_kind(base) != "int" or all(proved(0 <= value < 128) for value in operands if is_number(value))
    is_kept = is_kept and (dtype_kind(base) != "int" or proved(base == modern))
    return base if is_kept and all(proved(len(x.shape) > 0) for x in arrays) else UNKNOWN

"""The array class. A NumPy scalar is taken for an array with no axes."""

from typing import Any

from _rules.axes import require_min_rank, reverse_axes, swap_axes
from _rules.broadcasting import require_expands
from _rules.indexing import get_item, set_item
from tenon import (
    DType,
    Shape,
    array,
    as_shape,
    dtype_kind,
    dtype_name,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    itself,
    prod,
    proved,
    repeated,
    shape_of,
    unknown,
    unknown_of,
    update,
)

from . import _creation, _elementwise, _products, _reductions, _selection, _shaping, _values
from ._dtypes import to_dtype
from ._operands import flat as _flat
from ._operands import is_sequence
from ._ufunc import apply

_HOLDS_OBJECTS = "works on an element that may be a string or an object"
_KINDS = ["bool", "int", "float", "complex"]


def _is_operand(value: Any) -> bool:
    """Whether NumPy handles an operator with `value`, rather than leave it to the class of `value`."""
    return is_unknown(value) or isinstance(value, (ndarray, int, float, complex, list, tuple, range))


def _operator(function: Any) -> Any:
    return lambda self, other: apply(function, (self, other)) if _is_operand(other) else NotImplemented


def _reflected(function: Any) -> Any:
    return lambda self, other: apply(function, (other, self)) if _is_operand(other) else NotImplemented


def _in_place(function: Any) -> Any:
    def method(self: Any, other: Any) -> Any:
        if not _is_operand(other):
            return unknown()
        result = apply(function, (self, other))
        # A scalar cannot change, so the name is bound to the result instead.
        if not proved(len(self.shape) > 0):
            return result
        require_expands(other, self.shape)
        held, stored = dtype_kind(self.dtype), dtype_kind(result.dtype)
        if held is not None and stored is not None and _KINDS.index(stored) > _KINDS.index(held):
            fail("cannot store {} in {}, which holds {}", result.dtype, self, self.dtype, code="invalid-argument")
        return itself(self)

    return method


def _item(x: Any) -> Any:
    kind = dtype_kind(x.dtype)
    return (
        unknown() if kind is None else unknown_of({"bool": bool, "int": int, "float": float, "complex": complex}[kind])
    )


def _may_be_object(x: Any) -> bool:
    """Whether `x` is an element of an array that may hold strings, records or objects, which are no scalars."""
    return dtype_kind(x.dtype) is None and proved(len(x.shape) == 0)


def _require_one_element(x: Any) -> None:
    if is_constant(prod(x.shape)) and prod(x.shape) > 1:
        fail("takes an array of one element, but {} has shape {}", x, x.shape)


class ndarray:
    __array_library__ = "numpy"
    __has_scalars__ = True
    __element_count__ = ".size"
    __telltales__ = ("astype", "tofile", "setflags")
    __shared__ = ("reshape", "transpose", "swapaxes", "squeeze", "ravel", "argmax", "argmin")

    shape: Shape
    dtype: DType

    def __new__(cls, shape: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
        return _creation.zeros(shape, dtype)

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def itemsize(self) -> int:
        bits = _item_size(self.dtype)
        return unknown_of(int) if bits is None else bits // 8

    @property
    def nbytes(self) -> int:
        return self.size * self.itemsize

    @property
    def strides(self) -> Any:
        return tuple(repeated(self.ndim, lambda _: unknown_of(int)))

    @property
    def T(self) -> Any:
        return reverse_axes(self)

    @property
    def mT(self) -> Any:
        return swap_axes(self, -2, -1)

    @property
    def flat(self) -> Any:
        return _flat(self)

    @property
    def real(self) -> Any:
        return _values.real(self)

    imag = real

    def __len__(self) -> int:
        if _may_be_object(self):
            return fresh()
        require_min_rank(self, 1)
        return self.shape[0]

    def __iter__(self) -> Any:
        if _may_be_object(self):
            return iter(unknown(_HOLDS_OBJECTS))
        return iter(repeated(self.__len__(), lambda _: array(self.shape[1:], self.dtype)))

    def __getitem__(self, key: Any) -> Any:
        return unknown(_HOLDS_OBJECTS) if _may_be_object(self) else get_item(self, key, "numpy")

    def __setitem__(self, key: Any, value: Any) -> None:
        # The elements of an array of objects or records may be sequences themselves.
        if dtype_kind(self.dtype) is not None or (proved(isinstance(value, (int, float))) and not _may_be_object(self)):
            set_item(self, key, value, "numpy")

    def __contains__(self, _: Any) -> bool:
        return unknown_of(bool)

    def __bool__(self) -> bool:
        _require_one_element(self)
        return unknown_of(bool)

    def __int__(self) -> int:
        _require_one_element(self)
        return unknown_of(int)

    def __float__(self) -> float:
        _require_one_element(self)
        return unknown_of(float)

    __index__ = __int__

    def item(self, *args: Any) -> Any:
        if proved(len(args) == 0):
            _require_one_element(self)
        return _item(self)

    def tolist(self) -> Any:
        if proved(len(self.shape) == 0):
            return _item(self)
        if not is_constant(len(self.shape)):
            return unknown()
        return repeated(self.shape[0], lambda _: array(self.shape[1:], self.dtype).tolist())

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        return _shaping.astype(self, dtype)

    def view(self, dtype: Any = None, type: Any = None) -> Any:
        if proved(dtype is None):
            return array(self.shape, self.dtype)
        if not is_unknown(dtype) and proved(isinstance(dtype, int)):
            fail("takes a dtype, as {} is a NumPy array: use `reshape`", self, code="invalid-argument")
        ours, theirs = _item_size(self.dtype), _item_size(to_dtype(dtype))
        if ours is None or theirs is None or (ours != theirs and proved(len(self.shape) == 0)):
            return array(fresh_shape(), to_dtype(dtype))
        if ours == theirs:
            return array(self.shape, to_dtype(dtype))
        return array((*self.shape[:-1], self.shape[-1] * ours // theirs), to_dtype(dtype))

    def reshape(self, *shape: Any, **_: Any) -> Any:
        # What is only taken for an array may be a module: `xp.reshape(x, (2, 3))`.
        if proved(len(shape) == 2) and (is_sequence(shape[1]) or proved(len(shape_of(shape[0])) > 0)):
            return unknown()
        return _shaping.reshape(self, shape[0] if proved(len(shape) == 1) else shape)

    def resize(self, *new_shape: Any, refcheck: bool = True) -> None:
        update(self, array(as_shape(new_shape), self.dtype))

    def transpose(self, *axes: Any) -> Any:
        if proved(len(axes) <= 1):
            return _shaping.transpose(self, *axes)
        if proved(len(axes) == 2) and dtype_kind(self.dtype) is None and not is_constant(len(self.shape)):
            # What is only taken for an array may be a tensor, of which this swaps two axes.
            return array(fresh_shape(len(self.shape)))
        return _shaping.transpose(self, axes)

    def sort(self, axis: int = -1, *_: Any, **__: Any) -> None:
        _selection.sort(self, axis)

    def fill(self, *_: Any, **__: Any) -> None:
        pass

    put = fill
    partition = fill
    setflags = fill
    tofile = fill

    def __mul__(self, other: Any) -> Any:
        # An integer scalar repeats a list.
        if proved(isinstance(other, (list, tuple))) and not proved(len(self.shape) > 0):
            return unknown()
        return apply(_elementwise.multiply, (self, other)) if _is_operand(other) else NotImplemented

    def __pow__(self, other: Any) -> Any:
        if proved(isinstance(other, int)) and proved(other == 2):
            return apply(_elementwise.square, (self,))
        return apply(_elementwise.power, (self, other)) if _is_operand(other) else NotImplemented

    def __eq__(self, other: Any) -> Any:
        # Strings and `None` are compared with each element.
        return apply(_elementwise.equal, (self, 0 if proved(other is None or isinstance(other, str)) else other))

    def __matmul__(self, other: Any) -> Any:
        return _products.matmul(self, other) if _is_operand(other) else NotImplemented

    def __rmatmul__(self, other: Any) -> Any:
        return _products.matmul(other, self)

    def __neg__(self) -> Any:
        return apply(_elementwise.negative, (self,))

    def __abs__(self) -> Any:
        return apply(_elementwise.absolute, (self,))

    def __invert__(self) -> Any:
        return apply(_elementwise.invert, (self,))

    def compress(self, condition: Any, axis: Any = None, out: Any = None) -> Any:
        return _selection.compress(condition, self, axis)

    def conj(self) -> Any:
        return _shaping.copy(self)

    __pos__ = conj
    __ne__ = __eq__
    __rmul__ = __mul__
    __add__ = _operator(_elementwise.add)
    __radd__ = _reflected(_elementwise.add)
    __iadd__ = _in_place(_elementwise.add)
    __sub__ = _operator(_elementwise.subtract)
    __rsub__ = _reflected(_elementwise.subtract)
    __isub__ = _in_place(_elementwise.subtract)
    __imul__ = _in_place(_elementwise.multiply)
    __truediv__ = _operator(_elementwise.divide)
    __rtruediv__ = _reflected(_elementwise.divide)
    __itruediv__ = _in_place(_elementwise.divide)
    __floordiv__ = _operator(_elementwise.floor_divide)
    __rfloordiv__ = _reflected(_elementwise.floor_divide)
    __ifloordiv__ = _in_place(_elementwise.floor_divide)
    __mod__ = _operator(_elementwise.remainder)
    __rmod__ = _reflected(_elementwise.remainder)
    __imod__ = _in_place(_elementwise.remainder)
    __rpow__ = _reflected(_elementwise.power)
    __ipow__ = _in_place(_elementwise.power)
    __lshift__ = _operator(_elementwise.left_shift)
    __rlshift__ = _reflected(_elementwise.left_shift)
    __ilshift__ = _in_place(_elementwise.left_shift)
    __rshift__ = _operator(_elementwise.right_shift)
    __rrshift__ = _reflected(_elementwise.right_shift)
    __irshift__ = _in_place(_elementwise.right_shift)
    __and__ = _operator(_elementwise.bitwise_and)
    __rand__ = _reflected(_elementwise.bitwise_and)
    __iand__ = _in_place(_elementwise.bitwise_and)
    __or__ = _operator(_elementwise.bitwise_or)
    __ror__ = _reflected(_elementwise.bitwise_or)
    __ior__ = _in_place(_elementwise.bitwise_or)
    __xor__ = _operator(_elementwise.bitwise_xor)
    __rxor__ = _reflected(_elementwise.bitwise_xor)
    __ixor__ = _in_place(_elementwise.bitwise_xor)
    __lt__ = _operator(_elementwise.less)
    __le__ = _operator(_elementwise.less_equal)
    __gt__ = _operator(_elementwise.greater)
    __ge__ = _operator(_elementwise.greater_equal)

    conjugate = conj
    sum = _reductions.total
    prod = _reductions.product
    mean = _reductions.mean
    std = _reductions.std
    var = _reductions.std
    min = _reductions.amin
    max = _reductions.amax
    all = _reductions.every
    any = _reductions.every
    argmax = _reductions.argmax
    argmin = _reductions.argmax
    cumsum = _reductions.cumsum
    cumprod = _reductions.cumsum
    copy = _shaping.copy
    squeeze = _shaping.squeeze
    swapaxes = _shaping.swapaxes
    ravel = _shaping.ravel
    flatten = _shaping.ravel
    repeat = _shaping.repeat
    diagonal = _shaping.diagonal
    argsort = _selection.argsort
    argpartition = _selection.argpartition
    nonzero = _selection.nonzero
    take = _selection.take
    searchsorted = _selection.searchsorted
    dot = _products.dot
    trace = _products.trace
    clip = _values.clip
    round = _values.around


def _item_size(dtype: DType) -> int | None:
    """In bits."""
    name = dtype_name(dtype)
    return None if name is None else int(name.lstrip("abcefilmnoptux") or 8)

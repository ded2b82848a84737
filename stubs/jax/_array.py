"""The array class."""

# mypy cannot follow aliases around the cycle of imports between `Array` and the rules.
# mypy: disable-error-code="has-type"

from typing import Any

from _rules.axes import require_min_rank
from numpy import ndarray
from tenon import (
    DType,
    Shape,
    array,
    fail,
    is_constant,
    is_unknown,
    prod,
    property_of,
    proved,
    repeated,
    unknown_of,
)

from ._dtypes import element_of
from ._indexing import Indexer, selected
from ._operands import adopted, make
from .numpy import _creation, _elementwise, _products, _reductions, _selection, _shaping


def _is_operand(value: Any) -> bool:
    """Whether JAX handles an operator with `value`, rather than leave it to the class of `value`."""
    return is_unknown(value) or isinstance(value, (Array, int, float, ndarray, complex))


def _operator(function: Any) -> tuple[Any, Any]:
    """An operator's method, and its reflected twin."""
    return (
        lambda self, other: function(self, other) if _is_operand(other) else NotImplemented,
        lambda self, other: function(other, self) if _is_operand(other) else NotImplemented,
    )


def _reader(kind: type) -> Any:
    def read(self: Any) -> Any:
        if is_constant(prod(self.shape)) and prod(self.shape) > 1:
            fail("takes an array of one element, but {} has shape {}", self, self.shape)
        return unknown_of(kind)

    return read


class Array:
    __array_library__ = "jax"
    __telltales__ = ("block_until_ready", "addressable_shards")
    __shared__ = ("at", "astype", "reshape", "transpose", "swapaxes", "squeeze", "ravel", "mean", "argmax", "argmin")
    __number_dtypes__ = ("int32", "float32", "complex64")
    __promotion__ = "categories"
    __usual__ = (("weak", False),)

    shape: Shape
    dtype: DType

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def itemsize(self) -> int:
        return self.__array__().itemsize

    @property
    def nbytes(self) -> int:
        return self.size * self.itemsize

    @property
    def T(self) -> Any:
        return _shaping.transpose(self)

    @property
    def mT(self) -> Any:
        return _shaping.swapaxes(self, -2, -1)

    @property
    def real(self) -> Any:
        return _elementwise.real(self)

    imag = real

    @property
    def at(self) -> Any:
        return Indexer(self)

    def __array__(self, *_: Any, **__: Any) -> Any:
        return array(self.shape, self.dtype)

    def __len__(self) -> int:
        require_min_rank(self, 1)
        return self.shape[0]

    def __iter__(self) -> Any:
        return iter(repeated(self.__len__(), lambda _: make(self.shape[1:], element_of(self))))

    def __getitem__(self, key: Any) -> Any:
        return selected(self, key)

    def __setitem__(self, key: Any, value: Any) -> None:
        # What is only taken for one of JAX's arrays, from its use or its annotation, may be one of NumPy's.
        if property_of(self, "created"):
            fail("cannot change {}, as JAX's arrays are immutable: use `.at[...].set`", self, code="invalid-argument")

    def __contains__(self, _: Any) -> bool:
        return unknown_of(bool)

    __bool__ = _reader(bool)
    __int__ = _reader(int)
    __index__ = __int__
    __float__ = _reader(float)

    def item(self, *args: Any) -> Any:
        if proved(len(args) == 0):
            self.__bool__()
        return array((), self.dtype).item()

    def tolist(self) -> Any:
        return self.__array__().tolist()

    def view(self, dtype: Any = None, type: Any = None) -> Any:
        return adopted(self.__array__().view(dtype))

    def reshape(self, *shape: Any, **_: Any) -> Any:
        return _shaping.reshape(self, shape[0] if proved(len(shape) == 1) else shape)

    def transpose(self, *axes: Any) -> Any:
        return _shaping.transpose(self, *axes) if proved(len(axes) <= 1) else _shaping.transpose(self, axes)

    def block_until_ready(self, *_: Any, **__: Any) -> Any:
        return self

    def __eq__(self, other: Any) -> Any:
        return _elementwise.equal(self, other) if _is_operand(other) else NotImplemented

    def __round__(self, ndigits: Any = None) -> Any:
        return _elementwise.positive(self) if ndigits is not None else make(self.shape)

    __ne__ = __eq__
    __neg__ = _elementwise.negative
    __pos__ = _elementwise.positive
    __abs__ = _elementwise.absolute
    __invert__ = _elementwise.invert
    __add__, __radd__ = _operator(_elementwise.add)
    __sub__, __rsub__ = _operator(_elementwise.subtract)
    __mul__, __rmul__ = _operator(_elementwise.add)
    __truediv__, __rtruediv__ = _operator(_elementwise.divide)
    __floordiv__, __rfloordiv__ = _operator(_elementwise.remainder)
    __mod__, __rmod__ = _operator(_elementwise.remainder)
    __pow__, __rpow__ = _operator(_elementwise.power)
    __matmul__, __rmatmul__ = _operator(_products.matmul)
    __lshift__, __rlshift__ = _operator(_elementwise.left_shift)
    __rshift__, __rrshift__ = _operator(_elementwise.left_shift)
    __and__, __rand__ = _operator(_elementwise.bitwise_and)
    __or__, __ror__ = _operator(_elementwise.bitwise_and)
    __xor__, __rxor__ = _operator(_elementwise.bitwise_and)
    __lt__, __gt__ = _operator(_elementwise.less)
    __le__, __ge__ = _operator(_elementwise.less)

    to_device = block_until_ready
    astype = _creation.astype
    copy = _creation.copy
    conj = _elementwise.positive
    conjugate = _elementwise.positive
    clip = _elementwise.clip
    round = _elementwise.around
    sum = _reductions.total
    prod = _reductions.total
    mean = _reductions.mean
    std = _reductions.std
    var = _reductions.std
    min = _reductions.amax
    max = _reductions.amax
    ptp = _reductions.amax
    all = _reductions.every
    any = _reductions.every
    argmax = _reductions.argmax
    argmin = _reductions.argmax
    cumsum = _reductions.cumsum
    cumprod = _reductions.cumsum
    squeeze = _shaping.squeeze
    swapaxes = _shaping.swapaxes
    ravel = _shaping.ravel
    flatten = _shaping.ravel
    repeat = _shaping.repeat
    diagonal = _shaping.diagonal
    sort = _selection.sort
    argsort = _selection.argsort
    nonzero = _selection.nonzero
    take = _selection.take
    searchsorted = _selection.searchsorted
    dot = _products.dot
    trace = _products.trace

"""The class `Tensor`: its properties, operators and the methods that are not also functions."""

# mypy cannot follow aliases around the cycle of imports between `Tensor` and the rules.
# mypy: disable-error-code="has-type"

from collections.abc import Iterator
from typing import Any

from _rules.axes import require_min_rank
from _rules.indexing import get_item, set_item
from tenon import (
    DType,
    Shape,
    as_tensor,
    disagree,
    fresh,
    is_constant,
    is_unknown,
    passed_on,
    prod,
    property_of,
    proved,
    require,
    tensor,
    unknown_of,
    with_properties,
)

from . import (
    _arguments,
    _conversions,
    _creation,
    _devices,
    _gradients,
    _joining,
    _layout,
    _pointwise,
    _products,
    _runtime,
    _views,
)
from ._contents import forget_contents, holds
from ._in_place import InPlaceMethods
from ._methods import FunctionMethods
from ._modes import MODES, add_backward_hook, run_backward_hooks
from ._operators import accumulated, divided, operator, rebind, reflected
from .utils.hooks import RemovableHandle


def _count(self: Any) -> int:
    return unknown_of(int)


def _device_index(self: Any) -> int:
    return -1 if self.is_cpu else fresh()


def _length(self: Any) -> int:
    require_min_rank(self, 1)
    return self.shape[0]


def _effect(self: Any, *_settings: Any, **_: Any) -> None:
    """A method that is called for an effect on gradients or streams."""


def _backward(self: Any, gradient: Any = None, *_settings: Any, **_: Any) -> None:
    if proved(gradient is None) and is_constant(len(self.shape)):
        message = "needs a single value to start from, but {} has shape {}: take its `mean` or `sum`"
        require(prod(self.shape) == 1, message, self, self.shape)
    elif _arguments.known_tensor(gradient):
        message = "takes a gradient of shape {}, but {} has shape {}"
        require(gradient.shape == self.shape, message, self.shape, gradient, gradient.shape)
    _gradients.require_graph(self)
    run_backward_hooks()


def _gradient(self: Any) -> Any:
    return with_properties(tensor(self.shape, self.dtype), requires_grad=None) if unknown_of(bool) else None


def _hook(self: Any, hook: Any) -> RemovableHandle:
    add_backward_hook(hook)
    return RemovableHandle()


def _replace(self: Any, value: Any) -> None:
    rebind(self, as_tensor(value))


def _selected(x: Any, index: Any, result: Any) -> Any:
    """A part of `x`, through which `x` may be written to. Only what is drawn at random is in any part too."""
    if not holds(x, "drawn"):
        forget_contents(x)
    elif not is_unknown(index) and proved(isinstance(index, (int, slice))):
        return passed_on(result, x, "contents")
    return result


# `int` and its kin are methods inside the class.
_to_bool = _conversions.reader(bool)
_to_int = _conversions.reader(int)
_to_float = _conversions.reader(float)
_to_complex = _conversions.reader(complex)


class Tensor(FunctionMethods, InPlaceMethods):
    shape: Shape
    dtype: DType

    __array_library__ = "torch"
    __promotion__ = "categories"
    __number_dtypes__ = ("int64", "float32", "complex64")
    __weak_without_axes__ = True
    __element_count__ = ".numel()"
    __inherited__ = ("device",)
    __carried__ = ("batch",)
    __traced__ = "requires_grad"
    __merged__ = _devices.merged
    __modes__ = MODES
    __usual__ = (("device", "cpu"), ("requires_grad", False), ("dim_order", ()))
    __telltale_calls__ = ("size",)
    __shared_calls__ = ("dim", "size")
    __telltales__ = (
        "view", "view_as", "permute", "unsqueeze", "unsqueeze_", "squeeze_", "contiguous", "detach", "expand_as",
        "masked_fill", "masked_fill_", "masked_select", "type_as", "reshape_as", "unflatten", "unbind", "chunk",
        "narrow", "movedim", "repeat_interleave", "index_select", "scatter_", "scatter_add_", "clamp", "clamp_",
        "clamp_min", "numel", "new_zeros", "new_ones", "new_full", "new_empty", "new_tensor", "bmm", "add_", "sub_",
        "mul_", "div_", "copy_", "fill_", "zero_", "normal_", "uniform_",
    )  # fmt: skip
    __shared__ = (
        "shape", "ndim", "reshape", "transpose", "swapaxes", "flatten", "ravel", "squeeze", "repeat", "mean", "sum",
        "argmax", "argmin", "cumsum", "mT", "float", "long", "pow", "exp", "sqrt", "rsqrt", "square", "abs", "amax",
        "cos", "sin", "expand", "flip", "log_softmax", "triu", "tril",
    )  # fmt: skip

    def __new__(cls, *arguments: Any, device: Any = None) -> "Tensor":
        if len(arguments) == 1 and _arguments.known_tensor(arguments[0]):
            return _pointwise.same(arguments[0])
        return _creation.legacy(
            arguments, MODES.dtype, "cpu" if proved(MODES.device == "cpu" and device is None) else None
        )

    ndim = property(_conversions.rank)
    T = property(_views.reversed_axes)
    H = property(_views.hermitian)
    mT = property(_views.adjoint)
    mH = mT
    real = property(_pointwise.real)
    imag = real
    data = property(_pointwise.detach, _replace)
    grad = property(_gradient, _effect)
    requires_grad = property(_gradients.requires_grad, _gradients.set_requires_grad)
    device = property(_devices.device_of)
    itemsize = property(lambda self: _runtime.item_size(self.dtype))
    nbytes = property(lambda self: prod(self.shape) * self.itemsize)
    is_cuda = property(_devices.is_on("cuda"))
    is_cpu = property(_devices.is_on("cpu"))
    is_mps = property(_devices.is_on("mps"))
    is_meta = property(_conversions.flag)
    is_leaf = is_meta
    is_nested = is_meta
    is_sparse = is_meta
    is_quantized = is_meta

    size = _conversions.size
    dim = _conversions.rank
    ndimension = dim
    nelement = _conversions.numel
    stride = _conversions.stride
    is_contiguous = _layout.is_contiguous
    is_pinned = _conversions.flag
    get_device = _device_index
    data_ptr = _count
    storage_offset = _count
    backward = _backward
    register_hook = _hook
    retain_grad = _effect
    record_stream = _effect

    def element_size(self) -> Any:
        return self.itemsize

    contiguous = _conversions.contiguous
    cpu = _conversions.mover("cpu")
    cuda = _conversions.mover("cuda")
    xpu = _conversions.mover(None)
    as_subclass = _pointwise.same
    pin_memory = _pointwise.same
    coalesce = _pointwise.laid_out_anew
    to_sparse = _pointwise.laid_out_anew
    to_dense = _pointwise.laid_out_anew
    to = _conversions.to
    type = _conversions.type_
    int_repr = _conversions.caster("an integer dtype")
    dequantize = _conversions.caster("float32")
    type_as = _conversions.type_as
    numpy = _conversions.numpy
    item = _conversions.item
    tolist = _conversions.tolist
    bool = _conversions.caster("bool")
    byte = _conversions.caster("uint8")
    char = _conversions.caster("int8")
    short = _conversions.caster("int16")
    int = _conversions.caster("int32")
    long = _conversions.caster("int64")
    half = _conversions.caster("float16")
    bfloat16 = _conversions.caster("bfloat16")
    float = _conversions.caster("float32")
    double = _conversions.caster("float64")
    chalf = _conversions.caster("complex32")
    cfloat = _conversions.caster("complex64")
    cdouble = _conversions.caster("complex128")

    new = _creation.new
    new_empty = _creation.new_empty
    new_zeros = new_empty
    new_ones = new_empty
    new_full = _creation.new_full
    new_empty_strided = _creation.new_empty_strided
    new_tensor = _creation.new_tensor

    view = _views.view
    view_as = _views.view_as
    resize = _views.reshape
    resize_as = _views.reshape_as
    reshape_as = _views.reshape_as
    expand = _views.expand
    expand_as = _views.expand_as
    sum_to_size = _views.sum_to_size
    repeat = _views.repeat
    unfold = _views.unfold

    def where(self, condition: Any, other: Any) -> Any:
        return _pointwise.where(condition, self, other)

    def polygamma(self, n: Any) -> Any:
        return _pointwise.polygamma(n, self)

    def __getitem__(self, index: Any) -> Any:
        if disagree("device", self, index):
            _devices.require_reachable_index(self, index)
        result = get_item(self, index, "torch")
        return result if property_of(self, "contents") is None else _selected(self, index, result)

    def __setitem__(self, index: Any, value: Any) -> None:
        set_item(self, index, value, "torch")
        _gradients.note_change(self, value)

    def __iter__(self) -> Iterator[Any]:
        return iter(_joining.unbind(self))

    __len__ = _length
    __contains__ = _conversions.flag
    __reversed__ = _views.flipud
    __bool__ = _to_bool
    __int__ = _to_int
    __index__ = _to_int
    __float__ = _to_float
    __complex__ = _to_complex

    __neg__ = _pointwise.neg
    __pos__ = _pointwise.positive
    __abs__ = _pointwise.abs
    __invert__ = _pointwise.bitwise_not

    __add__ = operator(_pointwise.promoting)
    __radd__ = reflected(_pointwise.promoting)
    __iadd__ = accumulated
    __sub__ = operator(_pointwise.sub)
    __rsub__ = reflected(_pointwise.sub)
    __isub__ = accumulated
    __mul__ = operator(_pointwise.mul)
    __rmul__ = reflected(_pointwise.mul)
    __imul__ = accumulated
    __truediv__ = operator(_pointwise.true_divide)
    __rtruediv__ = reflected(_pointwise.true_divide)
    __itruediv__ = divided
    __floordiv__ = operator(_pointwise.floor_divide)
    __rfloordiv__ = reflected(_pointwise.floor_divide)
    __ifloordiv__ = accumulated
    __mod__ = operator(_pointwise.remainder)
    __rmod__ = reflected(_pointwise.remainder)
    __imod__ = accumulated
    __pow__ = operator(_pointwise.promoting)
    __rpow__ = reflected(_pointwise.promoting)
    __ipow__ = accumulated
    __lshift__ = operator(_pointwise.bitwise_left_shift)
    __rlshift__ = reflected(_pointwise.bitwise_left_shift)
    __ilshift__ = accumulated
    __rshift__ = operator(_pointwise.bitwise_right_shift)
    __rrshift__ = reflected(_pointwise.bitwise_right_shift)
    __irshift__ = accumulated
    __and__ = operator(_pointwise.bitwise_and)
    __rand__ = reflected(_pointwise.bitwise_and)
    __iand__ = accumulated
    __or__ = operator(_pointwise.bitwise_or)
    __ror__ = reflected(_pointwise.bitwise_or)
    __ior__ = accumulated
    __xor__ = operator(_pointwise.bitwise_xor)
    __rxor__ = reflected(_pointwise.bitwise_xor)
    __ixor__ = accumulated
    __matmul__ = operator(_products.matmul_operator)
    __rmatmul__ = reflected(_products.matmul)
    __eq__ = operator(_pointwise.eq)
    __ne__ = operator(_pointwise.ne)
    __lt__ = operator(_pointwise.lt)
    __le__ = operator(_pointwise.le)
    __gt__ = operator(_pointwise.gt)
    __ge__ = operator(_pointwise.ge)

"""What a tensor tells about itself, and its conversions to other dtypes, to arrays and to Python values."""

from typing import Any

from _rules.axes import position
from _rules.broadcasting import pass_mark
from tenon import (
    DType,
    Shape,
    array,
    dtype_kind,
    dtype_name,
    dtype_named,
    is_constant,
    is_dtype,
    is_unknown,
    may_be,
    passed_on,
    prod,
    property_of,
    proved,
    repeated,
    require,
    tensor,
    unknown,
    unknown_of,
    with_properties,
)

from . import _creation
from ._arguments import Rule, keywords, several
from ._contents import forget_contents
from ._creation import TensorType
from ._devices import chosen_device, device, kind_of, require_cpu
from ._gradients import require_untraced, traced_from
from ._promotion import UNKNOWN, chosen
from ._tensor import Tensor

_NUMBERS = {"bool": bool, "int": int, "float": float, "complex": complex}


def size(self: Tensor, dim: int | None = None, *, axis: int | None = None) -> Any:
    if dim is None and axis is None:
        return self.shape
    at = position(self, axis if dim is None else dim)  # type: ignore[arg-type]
    return self.shape[at]


def rank(self: Tensor) -> int:
    return len(self.shape)


def numel(input: Tensor) -> int:
    return prod(input.shape)


@keywords
def stride(self: Tensor, dim: int | None = None) -> Any:
    return several(len(self.shape), lambda _: unknown_of(int)) if dim is None else unknown_of(int)


def is_floating_point(input: Tensor) -> bool:
    kind = dtype_kind(input.dtype)
    return unknown_of(bool) if kind is None else kind == "float"


def is_complex(input: Tensor) -> bool:
    kind = dtype_kind(input.dtype)
    return unknown_of(bool) if kind is None else kind == "complex"


def flag(input: Tensor, *_settings: Any, **_: Any) -> bool:
    """A question about what is not tracked."""
    return unknown_of(bool)


is_conj = flag
is_inference = flag
is_neg = flag
is_nonzero = flag
is_signed = flag


def is_same_size(input: Tensor, other: Tensor) -> bool:
    return input.shape == other.shape


def _cast(x: Tensor, dtype: DType) -> Tensor:
    result = pass_mark(passed_on(tensor(x.shape, dtype), x, "is_contiguous", "dim_order"), x)
    keeps_values = dtype_name(dtype) in ("int64", "int32", "float32")
    return passed_on(result, x, "contents") if keeps_values else result


def _stays(x: Tensor, dtype: DType) -> bool:
    """A parameter that needs no cast is given back itself, and so goes on moving with its module."""
    return property_of(x, "state") is not None and proved(x.dtype == dtype)


def _moved(x: Tensor, dtype: DType, kind: Any, options: dict[str, Any]) -> Tensor:
    if not options and _stays(x, dtype) and proved(kind is not None and kind == property_of(x, "device")):
        return x
    result = with_properties(_cast(x, dtype), device=kind, requires_grad=traced_from(x, dtype))
    if "memory_format" in options:
        result = with_properties(result, is_contiguous=None, dim_order=None)
    return may_be(x, result)


def caster(name: str) -> Rule:
    dtype = dtype_named(name)

    def rule(self: Tensor, memory_format: Any = None) -> Tensor:
        if memory_format is not None:
            return tensor(self.shape, dtype)
        return self if _stays(self, dtype) else _cast(self, dtype)

    return rule


def mover(kind: str | None) -> Rule:
    def rule(self: Tensor, *_settings: Any, **options: Any) -> Tensor:
        return _moved(self, self.dtype, kind, options)

    return rule


def destination(targets: tuple[Any, ...], dtype: DType, kind: Any) -> tuple[DType, Any]:
    """The dtype and the kind of device after `to(*targets)`."""
    for target in targets[:2]:
        if is_unknown(target):
            # Only the first can be a device.
            dtype, kind = UNKNOWN, None if target is targets[0] else kind
        elif isinstance(target, Tensor):
            dtype, kind = target.dtype, property_of(target, "device")
        elif isinstance(target, (str, device)) or (isinstance(target, int) and not isinstance(target, bool)):
            kind = kind_of(target)
        elif not (target is None or isinstance(target, bool)):
            dtype = chosen(target, dtype)
    return dtype, kind


def to(self: Tensor, *targets: Any, dtype: Any = None, device: Any = None, other: Any = None, **options: Any) -> Tensor:
    result, kind = destination(targets if other is None else (other,), self.dtype, property_of(self, "device"))
    return _moved(self, chosen(dtype, result), chosen_device(device, kind), options)


def type_(self: Tensor, dtype: Any = None, non_blocking: Any = False) -> Any:
    if is_unknown(dtype):
        return _moved(self, UNKNOWN, None, {})
    if dtype is None:
        return unknown_of(str)
    if isinstance(dtype, str):
        legacy = getattr(_creation, dtype.rpartition(".")[2], None) if is_constant(dtype) else None
        return _moved(self, UNKNOWN if legacy is None else legacy.dtype, None, {})
    if isinstance(dtype, TensorType):
        return _moved(self, dtype.dtype, dtype._kind_, {})
    return _cast(self, dtype) if is_dtype(dtype) else _moved(self, chosen(dtype, UNKNOWN), None, {})


def type_as(self: Tensor, other: Tensor) -> Tensor:
    return _moved(self, other.dtype, property_of(other, "device"), {})


def contiguous(self: Tensor, memory_format: Any = None) -> Tensor:
    result = passed_on(pass_mark(tensor(self.shape, self.dtype), self), self, "contents")
    return may_be(self, with_properties(result, is_contiguous=True if memory_format is None else None))


def numpy(self: Tensor, *, force: Any = False) -> Any:
    if proved(not force):
        require_untraced(self)
        require_cpu(self, ".cpu()")
    # The array can be written to.
    forget_contents(self)
    return pass_mark(array(self.shape, self.dtype), self)


def _number(dtype: DType) -> Any:
    kind = dtype_kind(dtype)
    return unknown("reads a value out of a tensor") if kind is None else unknown_of(_NUMBERS[kind])


def _require_single(x: Tensor) -> None:
    if is_constant(len(x.shape)):
        require(prod(x.shape) == 1, "needs a single element, but {} has shape {}", x, x.shape)


def item(self: Tensor) -> Any:
    _require_single(self)
    return _number(self.dtype)


def reader(kind: type) -> Rule:
    """`int(x)` and its kin."""

    def rule(self: Tensor) -> Any:
        _require_single(self)
        return unknown_of(kind)

    return rule


def _nested(shape: Shape, dtype: DType) -> Any:
    return _number(dtype) if len(shape) == 0 else repeated(shape[0], lambda _: _nested(shape[1:], dtype))


def tolist(self: Tensor) -> Any:
    if is_constant(len(self.shape)):
        return _nested(self.shape, self.dtype)
    if proved(len(self.shape) >= 1):
        return repeated(self.shape[0], lambda _: unknown("reads values out of a tensor"))
    return unknown("reads values out of a tensor of unknown rank")

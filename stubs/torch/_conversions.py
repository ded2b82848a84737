"""What a tensor tells about itself, and its conversions to other dtypes, to arrays and to Python values."""

from typing import Any

from _rules.axes import position
from _rules.broadcasting import pass_mark
from tenon import (
    DType,
    Shape,
    array,
    dtype_kind,
    dtype_named,
    is_constant,
    is_dtype,
    is_unknown,
    may_be,
    prod,
    proved,
    repeated,
    require,
    tensor,
    unknown,
    unknown_of,
)

from . import _creation
from ._arguments import Rule, keywords, several
from ._creation import TensorType
from ._promotion import UNKNOWN, chosen
from ._runtime import device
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
    return pass_mark(tensor(x.shape, dtype), x)


def caster(name: str) -> Rule:
    dtype = dtype_named(name)

    def rule(self: Tensor, memory_format: Any = None) -> Tensor:
        return _cast(self, dtype)

    return rule


def to(self: Tensor, *targets: Any, dtype: Any = None, other: Tensor | None = None, **_: Any) -> Tensor:
    result = self.dtype if other is None else other.dtype
    for target in targets[:2]:
        if is_unknown(target):
            result = UNKNOWN
        elif isinstance(target, Tensor):
            result = target.dtype
        elif is_dtype(target) or not (target is None or isinstance(target, (str, int, device))):
            result = chosen(target, result)
    return may_be(self, _cast(self, chosen(dtype, result)))


def type_(self: Tensor, dtype: Any = None, non_blocking: Any = False) -> Any:
    if is_unknown(dtype):
        return _cast(self, UNKNOWN)
    if dtype is None:
        return unknown_of(str)
    if isinstance(dtype, str):
        legacy = getattr(_creation, dtype.rpartition(".")[2], None) if is_constant(dtype) else None
        return _cast(self, UNKNOWN if legacy is None else legacy.dtype)
    return _cast(self, dtype.dtype if isinstance(dtype, TensorType) else chosen(dtype, UNKNOWN))


def type_as(self: Tensor, other: Tensor) -> Tensor:
    return _cast(self, other.dtype)


def numpy(self: Tensor, *, force: Any = False) -> Any:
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

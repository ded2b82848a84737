"""The dtype in which products, convolutions and layers compute."""

from typing import Any

from tenon import DType, dtype_kind, dtype_name, fail, is_constant, is_mentioned, proved

from ._arguments import require_tensor
from ._promotion import SOME_FLOAT, require_floats

_MIXED = (("float32", "float64"), ("float64", "float32"))
# Where a file asks for doubles, code that is out of sight may have converted the weights or changed the default.
_MEANS_DOUBLES = any(is_mentioned(word) for word in ("double", "float64", "DoubleTensor"))


class autocast:
    """Which dtype it picks depends on the device, so inside it those results are some float."""

    active = False

    def __init__(self, device_type: Any = None, dtype: Any = None, enabled: Any = True, *_: Any, **__: Any) -> None:
        self._enabled = not proved(enabled is False)

    def __enter__(self) -> None:
        self._outer, autocast.active = autocast.active, self._enabled

    def __exit__(self, *_: Any) -> None:
        autocast.active = self._outer

    def __call__(self, function: Any) -> Any:
        def call(*args: Any, **kwargs: Any) -> Any:
            self.__enter__()
            result = function(*args, **kwargs)
            self.__exit__()
            return result

        return call


def computed(dtype: DType) -> DType:
    """The dtype of a product of operands of this one."""
    if proved(not autocast.active) or dtype_kind(dtype) != "float" or dtype_name(dtype) == "float64":
        return dtype
    return SOME_FLOAT if is_constant(dtype) else dtype


def require_one_precision(first: Any, second: Any) -> None:
    """Refuse `float64`, which NumPy's arrays bring, against `float32`. Autocast reconciles the other floats."""
    if (dtype_name(first.dtype), dtype_name(second.dtype)) in _MIXED and not _MEANS_DOUBLES:
        message = "needs one dtype, but {} holds {} and {} holds {}: convert with `.float()`"
        fail(message, first, first.dtype, second, second.dtype, code="invalid-argument")


def weighted_dtype(input: Any, weight: Any) -> DType:
    """The dtype of a layer's output, once its input is found to suit its weights."""
    require_tensor(input)
    if dtype_kind(input.dtype) in ("int", "bool") and dtype_kind(weight.dtype) == "float":
        require_floats(input)
    if dtype_name(input.dtype) == "float64" and dtype_name(weight.dtype) == "float32" and not _MEANS_DOUBLES:
        fail("has float32 weights, but {} holds float64: convert it with `.float()`", input, code="invalid-argument")
    if dtype_kind(input.dtype) is None and dtype_kind(weight.dtype) == "float":
        return SOME_FLOAT
    return computed(input.dtype)

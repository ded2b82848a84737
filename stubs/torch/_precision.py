"""The dtype in which products, convolutions and layers compute."""

from typing import Any

from tenon import (
    DType,
    disagree,
    dtype_kind,
    dtype_name,
    fail,
    has_entered_unknown,
    is_constant,
    is_used_unseen,
    property_of,
    proved,
)

from ._arguments import require_tensor
from ._devices import require_one_device
from ._modes import IS_SCRIPT, MODES, SOME_FLOAT
from ._promotion import require_floats

_CASTS = {"float16": ".half()", "bfloat16": ".bfloat16()", "float32": ".float()", "float64": ".double()"}
# Where code asks for doubles, a caller that is out of sight may have converted the weights.
_MAY_BE_CONVERTED = not IS_SCRIPT and is_used_unseen("double", "float64", "DoubleTensor")


class autocast:
    """Which dtype it picks depends on the device, so inside it those results are some float."""

    def __init__(self, device_type: Any = None, dtype: Any = None, enabled: Any = True, *_: Any, **__: Any) -> None:
        self._enabled = not proved(enabled is False)

    def __enter__(self) -> None:
        self._outer = MODES.autocast
        MODES.switch("autocast", self._enabled)

    def __exit__(self, *_: Any) -> None:
        MODES.switch("autocast", self._outer)

    def __call__(self, function: Any) -> Any:
        def call(*args: Any, **kwargs: Any) -> Any:
            self.__enter__()
            result = function(*args, **kwargs)
            self.__exit__()
            return result

        return call


def may_mix_precisions() -> None:
    """From here on, half and single precision may meet: a framework has settings that are out of sight."""
    if proved(MODES.autocast is False):
        MODES.switch("autocast", None)


def computed(dtype: DType) -> DType:
    """The dtype of a product of operands of this one."""
    if proved(not MODES.autocast) or dtype_kind(dtype) != "float" or dtype_name(dtype) == "float64":
        return dtype
    return SOME_FLOAT if is_constant(dtype) else dtype


def _clash(first: DType, second: DType) -> bool:
    """Whether these two widths of floats surely cannot meet. Autocast reconciles all but `float64`."""
    one, other = dtype_name(first), dtype_name(second)
    # Under another default, arithmetic on integers is still taken to give `float32`.
    if one == other or one not in _CASTS or other not in _CASTS or dtype_name(MODES.dtype) != "float32":
        return False
    if "float64" in (one, other):
        return not _MAY_BE_CONVERTED
    return proved(MODES.autocast is False) and not has_entered_unknown()


def require_one_precision(first: Any, second: Any) -> None:
    if _clash(first.dtype, second.dtype):
        odd = second if dtype_name(first.dtype) == "float32" else first
        cast = _CASTS[dtype_name((first if odd is second else second).dtype) or ""]
        message = "needs one dtype, but {} holds {} and {} holds {}"
        fail(message, first, first.dtype, second, second.dtype, code="invalid-argument", fixes=((odd, cast),))


def weighted_dtype(input: Any, weight: Any) -> DType:
    """The dtype of a layer's output, once its input is found to suit its weights."""
    if property_of(input, "device") is None:
        require_tensor(input)
    elif disagree("device", input, weight):
        require_one_device(input, weight)
    given, own = input.dtype, weight.dtype
    if dtype_name(given) == dtype_name(own) == "float32" and MODES.autocast is False:
        return given
    if _clash(given, own):
        fixes = ((input, _CASTS[dtype_name(own) or ""]),)
        fail("has {} weights, but {} holds {}", own, input, given, code="invalid-argument", fixes=fixes)
    if dtype_kind(given) != "float" and dtype_kind(own) == "float":
        require_floats(input)
        if dtype_kind(given) is None:
            return SOME_FLOAT
    return computed(given)

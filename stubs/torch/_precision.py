"""The dtype in which products, convolutions and layers compute."""

from typing import Any

from tenon import DType, dtype_kind, dtype_name, proved

from ._arguments import require_tensor
from ._promotion import UNKNOWN, require_floats


class autocast:
    """Which dtype it picks depends on the device, so inside it those results have an unknown one."""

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
    return UNKNOWN


def weighted_dtype(input: Any, weight: Any) -> DType:
    """The dtype of a layer's output, once its input is found to suit its weights."""
    require_tensor(input)
    if dtype_kind(input.dtype) in ("int", "bool") and dtype_kind(weight.dtype) == "float":
        require_floats(input)
    return computed(input.dtype)

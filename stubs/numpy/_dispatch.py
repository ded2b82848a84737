"""What NumPy's functions do around their own work: they defer to other array classes, and fill `out`."""

from collections.abc import Callable
from typing import Any

from tenon import is_unknown, proved, unknown

from ._ndarray import ndarray


def overrides(value: Any) -> bool:
    """Whether `value` is of a class that takes over NumPy's functions, as those of pandas do."""
    return not is_unknown(value) and proved(hasattr(value, "__array_ufunc__"))


def storing(rule: Callable[..., Any]) -> Callable[..., Any]:
    """Let `rule` take `out`, which is then the result, with its own dtype."""

    def call(*args: Any, out: Any = None, **options: Any) -> Any:
        result = rule(*args, **options)
        if proved(out is None):
            return result
        return out if not is_unknown(out) and proved(isinstance(out, ndarray)) else unknown()

    return call


def deferring(method: str, rule: Callable[..., Any]) -> Callable[..., Any]:
    """Like `storing`, for a reduction that calls the method of this name on another class's array."""
    own = storing(rule)

    def call(a: Any, axis: Any = None, *args: Any, **options: Any) -> Any:
        if overrides(a):
            return unknown() if args or options or not hasattr(a, method) else getattr(a, method)(axis=axis)
        return own(a, axis, *args, **options)

    return call

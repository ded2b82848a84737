"""Numba. A compiled function gives the shapes that it would in Python, but promotes dtypes in its own way."""

from typing import Any

from numpy import ndarray
from tenon import array, is_unknown, proved

prange = range


def _untyped(result: Any) -> Any:
    if is_unknown(result):
        return result
    if proved(type(result) is tuple):
        return tuple([_untyped(part) for part in result])
    return array(result.shape) if proved(isinstance(result, ndarray)) else result


def _compiled(function: Any) -> Any:
    return lambda *args, **kwargs: _untyped(function(*args, **kwargs))


def jit(signature_or_function: Any = None, *_: Any, **__: Any) -> Any:
    """A signature is a string, a list, or made of Numba's types, which are unknown."""
    given = signature_or_function
    if is_unknown(given):
        return given
    return _compiled(given) if proved(callable(given)) else _compiled


njit = jit

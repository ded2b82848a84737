"""Copies of objects and containers."""

from typing import Any

from tenon import duplicate, is_unknown


def _own_way(x: Any, name: str) -> Any:
    """The method by which the class of `x` copies it, or `None`."""
    method = None if is_unknown(x) else getattr(type(x), name, None)
    return None if is_unknown(method) else method


def copy(x: Any) -> Any:
    method = _own_way(x, "__copy__")
    return duplicate(x, False) if method is None else method(x)


def deepcopy(x: Any, memo: Any = None) -> Any:
    method = _own_way(x, "__deepcopy__")
    return duplicate(x, True) if method is None else method(x, {} if memo is None else memo)

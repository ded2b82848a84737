"""Copies of objects and containers."""

from typing import Any

from tenon import duplicate


def copy(x: Any) -> Any:
    return duplicate(x, False)


def deepcopy(x: Any, memo: Any = None) -> Any:
    return duplicate(x, True)

"""Weak references. Nothing that the evaluator can still reach has been collected."""

from typing import Any

WeakKeyDictionary = dict
WeakValueDictionary = dict
WeakSet = set


def ref(value: Any, callback: Any = None) -> Any:
    return lambda: value


def proxy(value: Any, callback: Any = None) -> Any:
    return value

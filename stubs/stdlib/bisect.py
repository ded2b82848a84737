"""Binary search. On values that are not known, the position is only known to be in range."""

from typing import Any

from _rules.constants import are_constants
from tenon import assume, fresh, is_unknown


def _search(a: Any, x: Any, lo: int, hi: Any, key: Any, goes_after: Any) -> int:
    if is_unknown(a):
        return fresh()
    hi = len(a) if hi is None else hi
    keys = a if key is None else [key(item) for item in a]
    if not are_constants(keys, x, lo, hi):
        position = fresh()
        assume(position <= max(lo, hi))
        return position
    while lo < hi:
        middle = (lo + hi) // 2
        lo, hi = (middle + 1, hi) if goes_after(keys[middle]) else (lo, middle)
    return lo


def bisect_left(a: Any, x: Any, lo: int = 0, hi: Any = None, *, key: Any = None) -> int:
    return _search(a, x, lo, hi, key, lambda item: item < x)


def bisect_right(a: Any, x: Any, lo: int = 0, hi: Any = None, *, key: Any = None) -> int:
    return _search(a, x, lo, hi, key, lambda item: not x < item)


def insort_left(a: Any, x: Any, lo: int = 0, hi: Any = None, *, key: Any = None) -> None:
    a.insert(bisect_left(a, x if key is None else key(x), lo, hi, key=key), x)


def insort_right(a: Any, x: Any, lo: int = 0, hi: Any = None, *, key: Any = None) -> None:
    a.insert(bisect_right(a, x if key is None else key(x), lo, hi, key=key), x)


bisect = bisect_right
insort = insort_right

"""Heaps. One of known numbers, strings or tuples is laid out as CPython lays it out; any other is forgotten."""

from collections.abc import Iterator
from itertools import chain
from typing import Any

from _rules.constants import are_constants
from tenon import unknown


def _rise(heap: list[Any], at: int, top: int) -> None:
    while at > top and heap[at] < heap[parent := (at - 1) // 2]:
        heap[at], heap[parent], at = heap[parent], heap[at], parent


def _sink(heap: list[Any], top: int) -> None:
    """The item goes all the way down, past the lesser child each time, and then rises to its place."""
    at = top
    while (child := 2 * at + 1) < len(heap):
        if child + 1 < len(heap) and not heap[child] < heap[child + 1]:
            child += 1
        heap[at], heap[child], at = heap[child], heap[at], child
    _rise(heap, at, top)


def heapify(heap: Any, /) -> Any:
    if not are_constants(heap):
        return unknown()(heap)
    for at in reversed(range(len(heap) // 2)):
        _sink(heap, at)
    return None


def heappush(heap: Any, item: Any, /) -> Any:
    if not are_constants(heap, item):
        return unknown()(heap, item)
    heap.append(item)
    return _rise(heap, len(heap) - 1, 0)


def heappop(heap: Any, /) -> Any:
    if not are_constants(heap):
        return unknown()(heap)
    if not heap:
        raise IndexError
    last = heap.pop()
    return heapreplace(heap, last) if heap else last


def heapreplace(heap: Any, item: Any, /) -> Any:
    if not are_constants(heap, item):
        return unknown()(heap, item)
    if not heap:
        raise IndexError
    least, heap[0] = heap[0], item
    _sink(heap, 0)
    return least


def heappushpop(heap: Any, item: Any, /) -> Any:
    if not are_constants(heap, item):
        return unknown()(heap, item)
    return heapreplace(heap, item) if heap and heap[0] < item else item


def nsmallest(n: int, iterable: Any, key: Any = None) -> list[Any]:
    return sorted(iterable, key=key)[: max(n, 0)]


def nlargest(n: int, iterable: Any, key: Any = None) -> list[Any]:
    return sorted(iterable, key=key, reverse=True)[: max(n, 0)]


def merge(*iterables: Any, key: Any = None, reverse: bool = False) -> Iterator[Any]:
    return iter(sorted(chain(*iterables), key=key, reverse=reverse))

# flags: --strict
from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated


@dataclass(frozen=True)
class Sorted:
    head: int
    tail: Annotated[Sorted | None, lambda t, head: t is None or head <= t.head]


def insert(x, rest):
    if rest is None or x <= rest.head:
        return Sorted(x, rest)
    return Sorted(rest.head, insert(x, rest.tail))


def insertion_sort(xs: list[int]):
    result = None
    for x in xs:
        result = insert(x, result)
    return result


def insert_loosely(x, rest):
    if rest is None or x <= rest.head + 1:
        return Sorted(x, rest)  # error: refinement-violated
    return Sorted(rest.head, insert_loosely(x, rest.tail))


def loose_sort(xs: list[int]):
    result = None
    for x in xs:
        result = insert_loosely(x, result)
    return result


def merge(a, b):
    if a is None:
        return b
    if b is None:
        return a
    if a.head <= b.head:
        return Sorted(a.head, merge(a.tail, b))
    return Sorted(b.head, merge(a, b.tail))


def merge_sort(xs: list[int]):
    if len(xs) == 0:
        return None
    if len(xs) == 1:
        return Sorted(xs[0], None)
    half = len(xs) // 2
    return merge(merge_sort(xs[:half]), merge_sort(xs[half:]))


def countdown(n: int):
    result = None
    while n > 0:
        result = Sorted(n, result)
        n -= 1
    return result


def count_up(n: int):
    result = None
    for i in range(n):
        result = Sorted(i, result)  # error: refinement-violated "count_up(2)"
    return result


@dataclass(frozen=True)
class Span:
    lo: int
    hi: Annotated[int, lambda v, lo: lo <= v]


def hull(xs: list[int]):
    span = Span(0, 0)
    for x in xs:
        span = Span(min(span.lo, x), max(span.hi, x))
    assert span.lo <= 0 <= span.hi


def shrink(n: int):
    span = Span(0, 10)
    for _ in range(n):
        span = Span(span.lo + 1, span.hi - 1)  # error: refinement-violated "shrink(6)"


@dataclass
class Queue:
    items: list
    front: int


def drain(xs: list[int]):
    queue, total = Queue(xs, 0), 0
    while queue.front < len(queue.items):
        total += queue.items[queue.front]
        queue.front += 1
    return total

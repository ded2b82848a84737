import json
from collections.abc import Iterable, Iterator
from typing import Annotated, NewType

Pos = Annotated[int, lambda v: v > 0]
Count = NewType("Count", Pos)

budget: Pos = 10
sizes: list[Pos] = [1]
sizes.append(2)
sizes.append(0)  # error: refinement-violated
sizes.insert(0, int(input()))  # check: int(input()) >= 1
sizes[0] = -1  # error: refinement-violated
widths: dict[str, Pos] = {}
widths["a"] = 0  # error: refinement-violated


def spend():
    global budget
    budget = 0  # error: refinement-violated


def last(text):
    size: Pos = 1
    for size in json.loads(text):  # check: size >= 1
        pass
    return size


def make() -> Count:
    return Count(0)  # error: refinement-violated


def size_or_name(is_named) -> Pos | str:
    return "auto" if is_named else 4


def neither() -> Pos | str:
    return 0  # error: refinement-violated


def counted(text) -> Iterator[Pos]:
    yield 1
    yield int(text)  # check: int(text) >= 1


def positive(n: Pos):
    return n


def total(items: Iterable[Pos], by_name: dict[str, Pos]):
    return sum(positive(item) for item in items) + positive(by_name["a"])


def listed(items: list[Pos]):
    return items


def above(n, text) -> Annotated[int, lambda v, n: v > n]:
    n = n - 5
    return int(text)  # check: int(text) > initial_n


listed(json.loads(input()))  # check
total([1, 0], {})  # error: refinement-violated

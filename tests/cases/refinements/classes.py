# flags: --strict
from dataclasses import dataclass, replace
from typing import Annotated

Pos = Annotated[int, lambda v: v > 0]
Nat = Annotated[int, lambda v: v >= 0]


class Gauge:
    limit: Pos
    level: Annotated[int, lambda v, limit: 0 <= v <= limit]

    def __init__(self, limit: Pos):
        self.limit = limit
        self.level = 0

    def fill(self):
        if self.level < self.limit:
            self.level += 1

    def drain(self):
        self.level -= 1  # check

    def resize(self, limit: Pos):
        self.limit = limit
        self.level = min(self.level, limit)

    def room(self) -> Nat:
        return self.limit - self.level


def share(gauge: Gauge):
    gauge.fill()
    return gauge.level // gauge.limit


def empty(gauge: Gauge):
    gauge.limit = 0  # error: refinement-violated


def by_name(gauge: Gauge):
    setattr(gauge, "level", -1)  # error: refinement-violated


def aliased(a: Gauge, b: Gauge):
    a.level = 1
    b.level = 0
    return 10 // a.level  # check


class Stack:
    def __init__(self):
        self.items: list[int] = []
        self.size: Annotated[int, lambda v, items: v == len(items)] = 0

    def push(self, item: int):
        self.items.append(item)
        self.size += 1

    def top(self):
        return self.items[self.size - 1] if self.size > 0 else None

    def forget(self):
        self.items.clear()  # check


class Source:
    def take(self, count: Nat) -> Pos:
        return count + 1


class Picky(Source):
    def take(self, count: Pos) -> Pos:  # error: invalid-annotation "rules out arguments that `Source.take` takes"
        return count


class Vague(Source):
    def take(self, count: int) -> Nat:  # error: invalid-annotation "allows results that `Source.take` rules out"
        return abs(count)


class Silent(Source):
    def take(self, count: Nat):
        return count  # error: refinement-violated


@dataclass(frozen=True)
class Shape:
    side: Pos

    def corners(self):
        return 0


@dataclass(frozen=True)
class Square(Shape):
    def corners(self):
        return 4


@dataclass(frozen=True)
class Loose(Shape):
    side: int  # error: invalid-annotation "allows values that `Shape.side` rules out"


def narrowed(shape: Shape):
    return shape.side // shape.corners() if isinstance(shape, Square) else 0


def any_shape(shape: Shape):
    return shape.side // shape.corners()  # error: division-by-zero


def resized(shape: Square, side: int):
    return replace(shape, side=side)  # error: refinement-violated


class Queue:
    items: Annotated[list[int], lambda v: len(v) > 0]

    def __init__(self):
        self.items = [0]

    def turn(self):
        self.items.pop()
        self.items.append(1)

    def empty(self):
        self.items.clear()  # error: refinement-violated

# flags: --strict
from dataclasses import dataclass
from typing import Annotated

Pos = Annotated[int, lambda v: v > 0]


@dataclass(frozen=True)
class Span:
    lo: int
    hi: Annotated[int, lambda v, lo: lo <= v]

    def widened(self, by: Pos):
        return Span(self.lo - by, self.hi + by)

    def without_first(self):
        return Span(self.lo + 1, self.hi)  # error: refinement-violated


def density(span: Span, count: int):
    return count // (span.hi - span.lo + 1)


def density_of_empty(span: Span, count: int):
    return count // (span.hi - span.lo)  # error: division-by-zero "density_of_empty(Span(0, 0), 0)"


@dataclass(frozen=True)
class Checked:
    size: int

    def __post_init__(self):
        if self.size < 1:
            raise ValueError("too small")


def share(checked: Checked):
    return 100 // checked.size  # check


@dataclass(frozen=True)
class Ring:
    items: Annotated[list[Pos], lambda v: len(v) > 0]
    at: Annotated[int, lambda v, items: 0 <= v < len(items)]

    def turned(self):
        return Ring(self.items, (self.at + 1) % len(self.items))

    def share(self):
        return 100 // self.items[self.at]


@dataclass
class Counter:
    step: Pos

    def steps_in(self, n: int):
        return n // self.step

    def faster(self):
        self.step += 1

    def stop(self):
        self.step = 0  # error: refinement-violated


def steps(counter: Counter, n: int):
    return n // counter.step

from dataclasses import dataclass, field, replace
from typing import Annotated, Any, NamedTuple, Optional

import torch
from annotated_types import Gt, Interval, Len, MultipleOf, Predicate
from jaxtyping import Float
from torch import Tensor

Pos = Annotated[int, lambda v: v > 0]
Small = Annotated[Pos, lambda v: v < 10]


def Range(lo, hi):
    return Annotated[int, lambda v: lo <= v < hi]


def small(n: Small) -> Pos:
    return n


def month(n: Range(1, 13)) -> Range(0, 12):
    return n - 1


def month_is_off_by_one(n: Range(1, 13)) -> Range(1, 13):
    return n + 1  # error: refinement-violated


def vocabulary(n: Annotated[int, Gt(0), MultipleOf(8)], xs: Annotated[list, Len(1, 5)]):
    return 64 // n, xs[0]


def even(n: Annotated[int, Predicate(lambda v: v % 2 == 0)], k: Annotated[int, Interval(ge=0, lt=4)] = 0):
    return n + k


def aligned(x: Annotated[Tensor, lambda t: t.shape[-1] % 8 == 0]):
    return x.view(-1, 8)


def shaped(x: Annotated[Float[Tensor, "b n"], lambda t: t.shape[1] > 2]):
    return x[:, 2]


def maybe(n: Optional[Pos], m: "Pos | None" = None):
    return small(1) if n is None else month(n % 12 + 1)


def every(xs: list[Pos], pair: tuple[Pos, Pos], *rest: Pos, scale: Pos = 1, **named: Pos):
    return small(pair[0] % 9 + 1)


def lookup(table: dict[str, Pos]):
    return table


def anything(value: Any):
    return small(value)


def variable(n: Pos):
    m: Pos = n + 1
    k: Pos = n - 1  # error: refinement-violated
    return m + k


def rebound(n: Pos):
    m: Pos = n
    m = 0  # error: refinement-violated
    return m


def falls_off(n: Pos) -> Pos:
    if n > 1:
        return n
    return n - 1  # error: refinement-violated


def bad_default(n: Pos = 0):
    return n


def updated(n: Pos):
    left: Pos = n
    left += 1
    left -= 2  # error: refinement-violated


def reshaped():
    x: Float[Tensor, "2 3"] = torch.zeros(2, 3)
    x = x.flatten()
    return x


@dataclass
class Window:
    size: Pos
    step: Annotated[int, lambda v, size: 0 < v <= size] = 1
    sizes: list[Pos] = field(default_factory=list)

    def count(self, n: Pos) -> Annotated[int, lambda v: v >= 0]:
        return n // self.step


@dataclass(frozen=True)
class Frozen:
    size: Pos


class Pair(NamedTuple):
    lo: int
    hi: Annotated[int, lambda v, lo: lo < v]


class Plain:
    def __init__(self, size: Pos):
        self.size: Pos = size


small(9)
small(0)  # error: refinement-violated
small(10)  # error: refinement-violated
month(13)  # error: refinement-violated
vocabulary(16, [1])
vocabulary(12, [1])  # error: refinement-violated
vocabulary(8, [])  # error: refinement-violated
even(3)  # error: refinement-violated
even(2, k=4)  # error: refinement-violated
aligned(torch.zeros(3, 16))
aligned(torch.zeros(16, 3))  # error: refinement-violated
shaped(torch.zeros(3, 2))  # error: refinement-violated
maybe(None)
maybe(0)  # error: refinement-violated
maybe(1, -1)  # error: refinement-violated
every([1, 2], (3, 4), 5, scale=6, other=7)
every([1, 0], (3, 4))  # error: refinement-violated
every([1], (3, 0))  # error: refinement-violated
every([1], (3, 4), 5, 0)  # error: refinement-violated
every([1], (3, 4), other=0)  # error: refinement-violated
lookup({"a": 1})
lookup({"a": 0})  # error: refinement-violated
Window(4, 5)  # error: refinement-violated
Window(4, sizes=[0])  # error: refinement-violated
window = Window(4, 2)
window.step = 4
window.step = 5  # error: refinement-violated
window.size = 0  # error: refinement-violated
bad_default()  # error: refinement-violated
replace(Frozen(1), size=0)  # error: refinement-violated
Pair(1, 2)
Pair(2, 2)  # error: refinement-violated
Plain(0)  # error: refinement-violated

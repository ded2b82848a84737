import math
from typing import Annotated

Prob = Annotated[float, lambda p: 0 <= p <= 1]
Rate = Annotated[float, lambda v: v > 0]
Size = Annotated[float, lambda v: v >= 0]


def step(lr: Rate):
    return lr


def root(x: Size):
    return math.sqrt(x)


def complement(p: Prob) -> Prob:
    return 1 - p


def both(p: Prob, q: Prob) -> Prob:
    return p * q


def mean(p: Prob, q: Prob) -> Prob:
    return (p + q) / 2


def either(p: Prob, q: Prob) -> Prob:
    return p + q  # check


def clamp(x: Size) -> Prob:
    return min(x, 1.0)


def weaker(lr: Rate):
    return root(lr)


def stronger(x: Size):
    return step(x)  # error: refinement-violated "when x = 0"


def halved(lr: Rate):
    if lr >= 1e-6:
        return step(lr / 2)
    # The least positive float has no half.
    return step(lr / 2)  # check: (lr / 2) > 0


def kept(drop: Annotated[float, lambda p: 0 <= p < 1]):
    return step(1 - drop)


def not_negative(x: Annotated[float, lambda v: ...]):
    if x < 0:
        return 0
    # It may be NaN.
    return root(x)  # check: x >= 0


def distance(p: Prob, q: Prob):
    return root(abs(p - q))


def negated(lr: Rate):
    return root(-lr)  # error: refinement-violated


given = float(input())  # check: given > 0
step(given)
root(given)
complement(1.5)  # error: refinement-violated

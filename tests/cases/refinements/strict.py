# flags: --strict
import math
from collections.abc import Callable
from typing import Annotated

Nat = Annotated[int, lambda v: v >= 0]
Unknown = Annotated[int, lambda v: ...]


class Limits:
    size = 4


def configure(n: int):
    Limits.size = n


def configured(n: int):
    return n // Limits.size  # check


def aliased(xs: list[int], ys: list[int]):
    if xs:
        ys.clear()  # check
        return xs[0]


def copied(xs: list[int], ys: list[int]):
    for i in range(len(xs)):
        ys.append(xs[i])


def called_back(xs: list[int], hook: Callable[[], None]):
    if xs:
        hook()  # check: len(xs) >= 1
        return xs[0]


def keyed(order: list[int], weights: list[int]):
    return sorted(order, key=lambda i: weights[i])  # error: index-out-of-range


def is_in_order(xs: list[int]):
    assert xs == sorted(xs)  # check


def both(a: int, b: int):
    return divmod(a, b)  # error: division-by-zero


def inverse(x: float):
    return 1 / x  # error: division-by-zero "when x = 0"


def safe_inverse(x: float):
    return 1 / x if x else 0


def digit(n: int):
    return "0123456789"[n]  # error: index-out-of-range


def initial(name: str):
    return name[0]  # check: len(name) >= 1


def rounded(n: Nat):
    assert int(n / 2) == n // 2  # check


def flag(n: int):
    return 1 // n if isinstance(n, bool) else 0  # check: n != 0


def swapped(n: Nat):
    a, b = [1], [1]
    kept = a
    for _ in range(n):
        a, b = b, a
        a[0] = 0
    return 1 // kept[0]  # error: division-by-zero


def logarithm(n: int):
    return math.log2(n), 10 // n


def as_text(n: int):
    return 0 if str(n) == "0" else 10 // n  # check: n != 0


def unless_zero(function):
    return lambda a, b: function(a, b) if b else 0


@unless_zero
def wrapped(a: int, b: int):
    return a // b  # check: b != 0


def later(x: Unknown, y: int):
    return 1 // (y - x)  # error: division-by-zero


def earlier(y: int, x: Unknown):
    return 1 // (y - x)  # check


def under_flag(n: int, is_safe: Annotated[bool, lambda v: ...]):
    return 1 // n if is_safe else 0  # check: n != 0


def name(kind: Unknown):
    if kind == 0:
        return "zero"
    assert False  # warning: failing-branch


def in_handler(text: str) -> Nat:
    try:
        return abs(int(text))
    except ValueError:
        return -1  # check


def wrong_handler(xs: list[int], n: int):
    try:
        return xs[n]  # error: index-out-of-range
    except ValueError:
        return 0


def right_handler(xs: list[int], n: int):
    try:
        return xs[n] // 0
    except (IndexError, ZeroDivisionError):
        return 0


def on_the_way_out(n: int):
    try:
        if n == 0:
            raise ValueError
    finally:
        print(10 // n)  # error: division-by-zero


def growing(xs: list[int]):
    seen = [0] * len(xs)
    for i, x in enumerate(xs):
        seen[i] = x  # error: index-out-of-range
        if x == 7:
            xs.append(0)

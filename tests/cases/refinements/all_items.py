# flags: --strict
from typing import Annotated

Pos = Annotated[int, lambda v: v > 0]
Nat = Annotated[int, lambda v: v >= 0]


def is_sorted(xs):
    return all(xs[i] <= xs[i + 1] for i in range(len(xs) - 1))


def guarded(xs: list[int]):
    return [100 // x for x in xs] if all(x > 0 for x in xs) else []


def none_zero(xs: list[int]):
    return [] if any(x == 0 for x in xs) else [100 // x for x in xs]


def too_weak(xs: list[int]):
    return [100 // x for x in xs] if all(x >= 0 for x in xs) else []  # error: division-by-zero


def validated(xs: list[int]):
    for x in xs:
        if x <= 0:
            raise ValueError("not positive")
    return [100 // x for x in xs]


def left_early(xs: list[int]):
    for x in xs:
        if x <= 0:
            break
    return [100 // x for x in xs]  # error: division-by-zero


def absent(xs: list[int]):
    return [] if 0 in xs else [100 // x for x in xs]


def present(xs: list[int], key: int):
    return xs[0] if key in xs else None


def gap(xs: Annotated[list[int], lambda v: len(v) > 1 and is_sorted(v)]) -> Nat:
    return xs[1] - xs[0]


def positive(xs: Annotated[list[int], lambda v: all(x > 0 for x in v)]):
    return len(xs)


def from_items(xs: list[Pos]):
    return positive(xs)


def spread(xs: Annotated[list[int], lambda v: len(v) > 0]) -> Nat:
    return max(xs) - min(xs)


def largest(xs: list[Pos]) -> Pos:
    return max(xs) if xs != [] else 1


def bucket(table: Annotated[list[int], lambda v: len(v) == 256], key: int):
    return table[key & 255] + table[key & 0xF0]


def wide_mask(table: Annotated[list[int], lambda v: len(v) == 256], key: int):
    return table[key & 511]  # error: index-out-of-range


def halves(xs: Annotated[list[int], lambda v: len(v) > 1]):
    return xs[::2][0] + xs[1::2][0]


def narrowed(xs: list[int]) -> list[Pos]:
    return xs if all(x > 0 for x in xs) else []

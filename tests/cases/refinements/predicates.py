# flags: --strict
from typing import Annotated

Pos = Annotated[int, lambda v: v > 0]
Nat = Annotated[int, lambda v: v >= 0]


def is_prime(n):
    return n > 1 and all(n % d for d in range(2, n))


def is_sorted(xs):
    return all(xs[i] <= xs[i + 1] for i in range(len(xs) - 1))


Prime = Annotated[int, lambda v: is_prime(v)]
Ordered = Annotated[list[int], lambda v: is_sorted(v)]


def field_size(p: Prime):
    return 100 // p


def passes_prime_on(p: Prime):
    return field_size(p)


def tests_first(n: int):
    return field_size(n) if is_prime(n) else 0


def next_is_prime(p: Prime):
    return field_size(p + 1)  # error: refinement-violated


def smallest(xs: Ordered):
    return xs[0] if xs else None


def passes_list_on(xs: Ordered):
    return smallest(xs)


def passes_any_list(xs: list[int]):
    return smallest(xs)  # error: refinement-violated


def known_values():
    field_size(7)
    field_size(9)  # error: refinement-violated
    smallest([1, 2, 2])
    smallest([2, 1])  # error: refinement-violated


def harmonic(xs: list[Pos]):
    return sum(100 // x for x in xs)


def harmonic_of_naturals(xs: list[Nat]):
    return sum(100 // x for x in xs)  # error: division-by-zero


def positives(xs: list[int]) -> list[Pos]:
    return [x for x in xs if x > 0]


def not_quite_positives(xs: list[int]) -> list[Pos]:
    return [x for x in xs if x >= 0]  # error: refinement-violated


def permute(xs: list[int], order: list[Annotated[int, lambda v, xs: 0 <= v < len(xs)]]):
    return [xs[i] for i in order]


def cycle(order: list[Annotated[int, lambda v, order: 0 <= v < len(order)]]):
    return [order[i] for i in order]


def all_positive(xs: Annotated[list[int], lambda v: all(x > 0 for x in v)]):
    return [100 // x for x in xs]


def factorial(n: Nat) -> Pos:
    return 1 if n == 0 else n * factorial(n - 1)


def factorial_skips_zero(n: Nat) -> Pos:
    return 1 if n == 1 else n * factorial_skips_zero(n - 1)  # error: refinement-violated


def power(base: Pos, exponent: Nat) -> Pos:
    result = 1
    for _ in range(exponent):
        result *= base
    return result


def optional(n: int | None, pair: tuple[int, int]):
    return pair[0] // pair[1] if n is None else 0  # error: division-by-zero


def absolute(n: int) -> Annotated[int, lambda v, n: v >= n and v >= -n]:
    return n if n > 0 else -n


def uses_a_contract(n: int):
    return 1 // (absolute(n) + 1)


def probability(p: Annotated[float, lambda v: 0 <= v <= 1]):
    return p


def passes_probability_on(p: Annotated[float, lambda v: 0 <= v <= 1]):
    probability(0.5)
    probability(1.5)  # error: refinement-violated
    return probability(p)


def named(text: Annotated[str, lambda v: len(v) > 0]):
    return text[0]


def names():
    named("a")
    named("")  # error: refinement-violated

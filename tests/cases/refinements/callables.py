# flags: --strict
from collections.abc import Callable
from typing import Annotated

import torch
from jaxtyping import Float
from torch import Tensor, nn

Pos = Annotated[int, lambda v: v > 0]
Nat = Annotated[int, lambda v: v >= 0]
Big = Annotated[int, lambda v: v > 9]


def apply(f: Callable[[Pos], Pos], n: Pos):
    return 100 // f(n)


def apply_to_zero(f: Callable[[Pos], Pos]):
    return f(0)  # error: refinement-violated


def apply_to_any(f: Callable[[Pos], Pos], n: int):
    return f(n)  # error: refinement-violated


def divide_by_result(f: Callable[[Pos], Nat]):
    return 100 // f(1)  # error: division-by-zero


def successor(n: Nat) -> Pos:
    return n + 1


def of_big(n: Big) -> Pos:
    return n


def predecessor(n: Pos) -> Nat:
    return n - 1


def wider_parameter():
    return apply(successor, 1) + apply(lambda v: 2 * v, 1)


def narrower_parameter():
    return apply(of_big, 10)  # error: refinement-violated


def wider_result():
    return apply(predecessor, 5)  # error: refinement-violated


def wrong_lambda():
    return apply(lambda v: v - 1, 5)  # error: refinement-violated


def passes_on(g: Callable[[Nat], Big]):
    return apply(g, 1)


def passes_on_too_narrow(g: Callable[[Big], Big]):
    return apply(g, 10)  # error: refinement-violated


def adder(k: Nat) -> Callable[[Pos], Pos]:
    return lambda v: v + k


def subtracter(k: Nat) -> Callable[[Pos], Pos]:
    return lambda v: v - k  # error: refinement-violated


def twice(f: Callable[[Pos], Pos], times: int):
    n = 1
    for _ in range(times):
        n = f(n)
    return 1 // n


def through(layer: Callable[[Float[Tensor, "b 8"]], Float[Tensor, "b 4"]]):
    y = layer(torch.zeros(3, 8))  # shape: [3, 4]
    return y


def layers():
    through(nn.Linear(8, 4))
    through(nn.Linear(8, 5))  # error: refinement-violated

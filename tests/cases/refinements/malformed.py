from dataclasses import dataclass
from typing import Annotated

from annotated_types import Gt, Lt
from jaxtyping import Float
from torch import Tensor


def contradictory(n: Annotated[int, lambda v: v > 0 and v < 0]):  # error: invalid-annotation "no value"
    return n


def no_square_root(n: Annotated[int, lambda v: 2 * v == 7]):  # error: invalid-annotation "no value"
    return n


def constraints(n: Annotated[int, Gt(5), Lt(3)]):  # error: invalid-annotation "no value"
    return n


def in_a_circle(
    a: Annotated[int, lambda v, b: v < b],
    b: Annotated[int, lambda v, c: v < c],
    c: Annotated[int, lambda v, a: v < a],  # error: invalid-annotation "no value"
):
    return a


def result(n) -> Annotated[int, lambda v: v > 1 and v < 1]:  # error: invalid-annotation "no value"
    return n


def unknown_name(i: Annotated[int, lambda v, ys: v < len(ys)], xs):  # error: invalid-annotation "`ys`"
    return xs[i]


def no_parameter(n: Annotated[int, lambda: 1 > 0]):  # error: invalid-annotation "takes no"
    return n


def two_runs(x: Float[Tensor, "*a *b"]):  # error: invalid-annotation
    return x


def metadata_of_other_tools(n: Annotated[int, "a count", 3], xs: Annotated[list, lambda old, new: old + new]):
    return n


@dataclass
class Span:
    lo: int
    hi: Annotated[int, lambda v, low: low <= v]  # error: invalid-annotation "`low`"
    gap: Annotated[int, lambda v: v < 0 < v]  # error: invalid-annotation "no value"

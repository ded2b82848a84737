# flags: --strict
from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

Pos = Annotated[int, lambda v: v > 0]
T = TypeVar("T")


@dataclass(frozen=True)
class Link(Generic[T]):
    head: T
    tail: Link[T] | None


def length(xs):
    return 0 if xs is None else 1 + length(xs.tail)


def shares(xs: Link[Pos] | None) -> int:
    return 0 if xs is None else 100 // xs.head + shares(xs.tail)


def doubled(xs: Link | None) -> Annotated[Link | None, lambda r, xs: length(r) == 2 * length(xs)]:
    return None if xs is None else Link(xs.head, Link(xs.head, doubled(xs.tail)))


def dropped(xs: Link) -> Annotated[Link | None, lambda r, xs: length(r) == length(xs)]:
    return xs.tail  # error: refinement-violated


shares(Link(1, Link(2, None)))
shares(Link(1, Link(0, None)))  # error: refinement-violated


@dataclass(frozen=True)
class Tree:
    key: int
    left: Tree | None
    right: Tree | None


def is_above(tree, low):
    return tree is None or (tree.key > low and is_above(tree.left, low) and is_above(tree.right, low))


def leftmost(tree: Annotated[Tree, lambda v: is_above(v, 0)]) -> Pos:
    return tree.key if tree.left is None else leftmost(tree.left)


@dataclass(frozen=True)
class End:
    pass


@dataclass(frozen=True)
class Run:
    head: int
    tail: Annotated[End | Run, lambda t, head: isinstance(t, End) or head <= t.head]


def insert(x, run):
    if isinstance(run, End) or x <= run.head:
        return Run(x, run)
    return Run(run.head, insert(x, run.tail))


def sort(xs: list[int]):
    run = End()
    for x in xs:
        run = insert(x, run)
    return run


def prepend(x: int, run: End | Run):
    return Run(x, run)  # check


def pushed(xs: Link[Pos]) -> Link[Pos]:
    return Link(1, xs)


def pushed_zero(xs: Link[Pos]) -> Link[Pos]:
    return Link(0, xs)  # error: refinement-violated

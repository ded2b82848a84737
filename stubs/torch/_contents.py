"""What is known of the values in a tensor: the property `contents`, which its views share."""

from typing import Any, Literal

from tenon import fail, property_of, proved, with_properties

# All of the "listed" numbers are there. "drawn" ones may turn up in any part of the tensor.
Kind = Literal["listed", "drawn", "probabilities"]


class Contents:
    def __init__(self, kind: Kind, numbers: tuple[int, ...], maker: Any = None) -> None:
        self.kind: Kind | None = kind
        self.numbers = numbers
        self.maker = maker


def holding(x: Any, kind: Kind, *numbers: int, maker: Any = None) -> Any:
    return with_properties(x, contents=Contents(kind, numbers, maker))


def holds(x: Any, kind: Kind) -> bool:
    contents = property_of(x, "contents")
    return proved(contents is not None and contents.kind == kind)


def forget_contents(x: Any) -> None:
    contents = property_of(x, "contents")
    if contents is not None:
        contents.kind = None


def require_below(indices: Any, count: int, things: str, ignored: Any = None) -> None:
    """Refuse `indices` that are known to go outside `count` rows or classes."""
    if property_of(indices, "contents") is None:
        return
    if holds(indices, "listed") or holds(indices, "drawn"):
        verb = "holds" if holds(indices, "listed") else "can hold"
        for number in property_of(indices, "contents").numbers:
            if proved(number >= count or number < 0) and proved(ignored is None or number != ignored):
                fail(
                    "has {} {}, but {} {} the index {}", count, things, indices, verb, number, code="index-out-of-range"
                )

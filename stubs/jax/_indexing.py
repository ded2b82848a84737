"""`x[index]` and `x.at[index]`. An index past the end is no error: it is clamped, or its update is dropped."""

from typing import Any

from _rules.indexing import get_item, set_item
from tenon import fail, is_unknown, property_of, proved, with_properties

from ._dtypes import element_of, inexact
from ._operands import converted, operand


def _require_no_list(x: Any, index: Any) -> None:
    if not is_unknown(index) and proved(isinstance(index, list)) and property_of(x, "created"):
        fail("cannot take a list as the index of {}: use `jnp.array`", x, code="invalid-argument")


def selected(x: Any, index: Any) -> Any:
    _require_no_list(x, index)
    result = get_item(x, index, "jax")
    return with_properties(result, weak=True) if isinstance(element_of(x), str) else result


class Indexer:
    def __init__(self, x: Any) -> None:
        self.x = x

    def __getitem__(self, index: Any) -> "Selection":
        _require_no_list(self.x, index)
        return Selection(self.x, index)


class Selection:
    def __init__(self, x: Any, index: Any) -> None:
        self.x = x
        self.index = index

    def get(self, **_: Any) -> Any:
        return selected(self.x, self.index)

    def set(self, values: Any, **_: Any) -> Any:
        set_item(self.x, self.index, values if is_unknown(values) else operand(values), "jax")
        return converted(self.x)

    def divide(self, values: Any, **_: Any) -> Any:
        return converted(self.set(values), inexact)

    def apply(self, func: Any, **_: Any) -> Any:
        return self.set(0)

    add = set
    subtract = set
    multiply = set
    mul = set
    power = set
    min = set
    max = set

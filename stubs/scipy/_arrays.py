"""What the rules of SciPy's functions share."""

from typing import Any

from _rules.partial import Partial
from tenon import (
    DType,
    array,
    dtype_name,
    dtype_named,
    fresh,
    fresh_shape,
    is_constant,
    proved,
    repeated,
    unknown,
)

FLOAT64 = dtype_named("float64")
INT64 = dtype_named("int64")


def floating(*arrays: Any) -> DType:
    """The dtype of most results. SciPy's functions differ in what they make of narrow dtypes."""
    return FLOAT64 if all(dtype_name(x.dtype) in ("float64", "int64") for x in arrays) else dtype_named(None)


def has_rank(rank: int, *arrays: Any) -> bool:
    return all(proved(len(x.shape) == rank) for x in arrays)


def some_array() -> Any:
    return array(fresh_shape())


def called_often(call: Any, *others: Any) -> None:
    """Run a function of the user's as a solver does. The `others` are options, which may hold more functions."""
    repeated(fresh("calls", 1), lambda _: call())
    unknown()(*others)


class Result(Partial):
    """What a solver gives, whose fields are also its items."""

    def __init__(self, **fields: Any) -> None:
        for name, value in fields.items():
            setattr(self, name, value)

    def __getitem__(self, name: Any) -> Any:
        return getattr(self, name) if is_constant(name) else unknown()

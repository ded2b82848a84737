"""What a column holds: the name of a numeric dtype, or one of three looser kinds."""

from typing import Any

from numpy import ndarray
from numpy._dtypes import to_dtype
from tenon import (
    DType,
    array,
    dtype_kind,
    dtype_name,
    dtype_named,
    is_constant,
    is_unknown,
    numpy_result_type,
    proved,
    unknown,
)

from ._labelled import is_labelled, table_of

TEXT = "text"
# Numbers of an unknown dtype, dates, categories or text, but nothing that has a shape of its own.
SCALAR = "scalar"
ANYTHING = "anything"


def settled(kind: Any) -> str:
    """A kind that may have been joined with another."""
    if is_constant(kind):
        return kind
    return SCALAR if not is_unknown(kind) and proved(kind != ANYTHING) else ANYTHING


def is_numeric(kind: str) -> bool:
    return kind not in (TEXT, SCALAR, ANYTHING)


def dtype_of(kind: str) -> DType:
    return dtype_named(kind)


def of_dtype(dtype: DType, otherwise: str = SCALAR) -> str:
    return dtype_name(dtype) or otherwise


def named(spec: Any, kind: str) -> str:
    """The kind that values of `kind` have once they are converted to the dtype `spec`."""
    if proved(spec is None):
        return kind
    if not is_unknown(spec) and proved(spec is str):
        return TEXT
    return of_dtype(to_dtype(spec), ANYTHING if kind == ANYTHING else SCALAR)


def of_item(value: Any) -> str:
    if is_unknown(value):
        return ANYTHING
    if proved(isinstance(value, str)):
        return TEXT
    if proved(isinstance(value, ndarray)):
        return of_dtype(value.dtype, ANYTHING) if proved(len(value.shape) == 0) else ANYTHING
    if proved(isinstance(value, (int, float))):
        return of_dtype(getattr(value, "dtype", numpy_result_type(value)))
    return SCALAR if proved(value is None or isinstance(value, (str, int, float))) else ANYTHING


def of_values(values: Any) -> str:
    """The kind of the items of a list, an array or a series."""
    if is_labelled(values):
        return common(table_of(values).kinds)
    if proved(isinstance(values, ndarray)):
        return of_dtype(values.dtype, ANYTHING if proved(len(values.shape) < 2) else SCALAR)
    if proved(isinstance(values, range)):
        return "int64"
    if proved(len(values) == 0):
        return ANYTHING
    if is_constant(len(values)) and len(values) <= 64:
        return common(tuple([of_item(item) for item in values]))
    first = of_item(values[0])
    return (
        of_dtype(numpy_result_type(values))
        if is_numeric(first) and first != "bool"
        else common((first, of_item(values[-1])))
    )


def each(kinds: Any) -> Any:
    """A table's kinds as a tuple with one for each column, or `None`."""
    return kinds if not is_unknown(kinds) and proved(isinstance(kinds, tuple)) and is_constant(len(kinds)) else None


def common(kinds: Any) -> str:
    """The kind that holds all of a table's values. `kinds` is a tuple, or else one kind for every column."""
    if is_unknown(kinds):
        return ANYTHING
    if each(kinds) is None:
        return settled(kinds) if proved(isinstance(kinds, str)) else ANYTHING
    different = [settled(kind) for kind in set(kinds)]
    if len(different) == 1:
        return different[0]
    if ANYTHING in different or not different:
        return ANYTHING
    if "bool" in different or not all(is_numeric(kind) for kind in different):
        return SCALAR
    return of_dtype(numpy_result_type(*[dtype_of(kind) for kind in different]))


def mapped(kinds: Any, change: Any) -> Any:
    """The kinds of a table, with `change` applied to each."""
    if each(kinds) is None or len(set(kinds)) == 1:
        return change(common(kinds))
    return tuple([change(settled(kind)) for kind in kinds]) if len(kinds) <= 256 else loosened(common(kinds))


def loosened(kind: str) -> str:
    """The kind after other scalars have been stored among the values."""
    return ANYTHING if kind == ANYTHING else SCALAR


def with_gaps(kind: str) -> str:
    """The kind after some values may have gone missing."""
    return kind if kind in ("float32", "float64", TEXT) else loosened(kind)


def combined(operation: Any, *operands: Any) -> str:
    """The kind that NumPy's `operation` gives. An operand is a kind, or a list that holds a Python value."""
    kinds = [of_item(operand[0]) if isinstance(operand, list) else operand for operand in operands]
    if ANYTHING in kinds:
        return ANYTHING
    # pandas has rules of its own for booleans, and does not always keep a narrow dtype.
    if not all(kind in ("int64", "float64", "float32") for kind in kinds):
        return TEXT if set(kinds) == {TEXT} else SCALAR
    if "float32" in kinds and any(isinstance(each, list) and hasattr(each[0], "dtype") for each in operands):
        return SCALAR
    values = [operand[0] if isinstance(operand, list) else array((1,), dtype_of(operand)) for operand in operands]
    return of_dtype(operation(*values).dtype)


def element(kind: str) -> Any:
    return array((), dtype_of(kind)) if is_numeric(kind) else unknown("takes a value from a table")


def python_element(kind: str) -> Any:
    """A value as iteration gives it."""
    return element(kind).item() if is_numeric(kind) else element(kind)


def averaged(kind: str) -> str:
    return "float64" if dtype_kind(dtype_of(kind)) in ("int", "bool") else with_gaps(kind) if kind != TEXT else SCALAR


def summed(kind: str) -> str:
    return "int64" if kind == "bool" else kind if kind in ("int64", "float32", "float64", TEXT) else loosened(kind)

"""Operators, which pair the entries of two tables by their labels and those of an array by position."""

import operator
from typing import Any

from _rules.broadcasting import require_expands
from numpy import ndarray
from tenon import is_constant, is_unknown, proved, require, shape_of, unknown

from . import _kinds
from ._axis import Axis, aligned, are_same, unlabelled
from ._labelled import Table, is_labelled, store, table_of


def _is_scalar(value: Any) -> bool:
    if proved(isinstance(value, ndarray)):
        return proved(len(value.shape) == 0)
    return proved(value is None or isinstance(value, (str, int, float, complex)))


def is_along_rows(axis: Any) -> bool:
    return is_constant(axis) and axis in (0, "index", "rows")


def is_along_columns(axis: Any) -> bool:
    return is_constant(axis) and axis in (1, "columns")


def _joined(ours: Table, rows: Axis, columns: Axis, kind: str) -> tuple[Table, str]:
    """Entries that only one side has are missing in the result."""
    if are_same(ours.rows, rows) and are_same(ours.columns, columns):
        return ours, kind
    return Table(aligned(ours.rows, rows), aligned(ours.columns, columns), _kinds.SCALAR), _kinds.loosened(kind)


def _paired(owner: Any, other: Any, axis: Any) -> tuple[Table, Any] | None:
    """The table that `owner` becomes beside `other`, and `other` as an operand for `_kinds.combined`."""
    ours = table_of(owner)
    if _is_scalar(other):
        return ours, [other]
    if is_labelled(other) and other._as_axis_() is None:
        theirs = table_of(other)
        kind = _kinds.common(theirs.kinds)
        if _kinds.each(theirs.kinds) is not None and len(set(theirs.kinds)) > 1:
            kind = _kinds.loosened(kind)
        if other.ndim == 2:
            return _joined(ours, theirs.rows, theirs.columns, kind)
        if owner.ndim == 1 or is_along_rows(axis):
            return _joined(ours, theirs.rows, ours.columns, kind)
        return _joined(ours, ours.rows, theirs.rows, kind) if is_along_columns(axis) else None
    if not proved(isinstance(other, (ndarray, list, tuple, range)) or is_labelled(other)):
        return None
    shape = other.shape if is_labelled(other) else shape_of(other)
    if proved(len(shape) == 1):
        size = ours.rows.size if owner.ndim == 1 or is_along_rows(axis) else ours.columns.size
        message = "pairs {} entries, but {} has shape {}"
        if is_along_rows(axis) or is_along_columns(axis):
            require(shape[0] == size or shape[0] == 1, message, size, other, shape)
    elif owner.ndim == 2 and proved(isinstance(other, ndarray) and len(shape) == 2):
        require_expands(other, owner.shape)
    elif owner.ndim == 1 and proved(len(shape) > 1):
        return None
    return ours, _kinds.of_values(other)


def apply(operation: Any, owner: Any, other: Any, axis: Any = 1) -> Any:
    if is_labelled(other) and (
        other.ndim > owner.ndim or (owner._as_axis_() is not None and other._as_axis_() is None)
    ):
        return apply(lambda a, b: operation(b, a), other, owner)
    pair = None if is_unknown(other) else _paired(owner, other, axis)
    if pair is None:
        return unknown("is given an operand that may have labels of its own")
    table, operand = pair
    kinds = _kinds.mapped(table.kinds, lambda kind: _kinds.combined(operation, kind, operand))
    return owner._like_(Table(table.rows, _unnamed(owner, table, other), kinds))


def _unnamed(owner: Any, table: Table, other: Any) -> Axis:
    """Two series keep a name only if they share it."""
    is_renamed = owner.ndim == 1 and is_labelled(other) and not are_same(table.columns, table_of(other).columns)
    return unlabelled(1) if is_renamed else table.columns


def methods(operation: Any) -> tuple[Any, Any, Any]:
    """An operator's method, which also serves under its plain name; its reflection; and its form in place."""

    def plain(self: Any, other: Any, axis: Any = 1, level: Any = None, fill_value: Any = None) -> Any:
        return apply(operation, self, other, axis) if proved(level is None and fill_value is None) else unknown()

    def reflected(self: Any, other: Any, axis: Any = 1) -> Any:
        return apply(lambda a, b: operation(b, a), self, other, axis)

    def in_place(self: Any, other: Any) -> Any:
        ours, result = table_of(self), apply(operation, self, other)
        if self._as_axis_() is not None:
            return result
        is_kept = is_labelled(result) and are_same(table_of(result).columns, ours.columns) or self.ndim == 1
        kinds = (
            table_of(result).kinds if is_kept and is_labelled(result) else _kinds.loosened(_kinds.common(ours.kinds))
        )
        store(self, Table(ours.rows, ours.columns, kinds))
        return self

    return plain, reflected, in_place


def compare(self: Any, other: Any) -> Any:
    """Unlike arithmetic, it refuses a table whose labels differ."""
    if is_labelled(other) and other.ndim > self.ndim:
        return compare(other, self)
    ours = table_of(self)
    if not is_unknown(other) and not is_labelled(other) and not proved(isinstance(other, tuple)):
        _paired(self, other, 1)
    elif is_labelled(other) and other.ndim == self.ndim:
        message = "compares tables with the same labels, but {} has shape {} and {} has shape {}"
        require(self.shape == other.shape, message, self, self.shape, other, other.shape)
    return self._like_(Table(ours.rows, _unnamed(self, ours, other), "bool"))


def compare_aligned(self: Any, other: Any, *settings: Any, **options: Any) -> Any:
    """`eq` and its kin, which unlike the operators pair different labels."""
    pair = (
        None
        if is_unknown(other) or settings or set(options) - {"axis"}
        else _paired(self, other, options.get("axis", 1))
    )
    return unknown() if pair is None else self._like_(Table(pair[0].rows, _unnamed(self, pair[0], other), "bool"))


def logical(self: Any, other: Any) -> Any:
    result = apply(operator.add, self, other)
    if not is_labelled(result):
        return result
    theirs = _kinds.of_item(other) if _is_scalar(other) else _kinds.of_values(other)
    are_masks = _kinds.common(table_of(self).kinds) == "bool" and theirs == "bool" and result.ndim == 1
    table = table_of(result)
    return result._like_(Table(table.rows, table.columns, "bool" if are_masks else _kinds.SCALAR))


def elementwise(ufunc: Any, *inputs: Any) -> Any:
    """What a universal function of NumPy's gives."""

    def operation(*values: Any) -> Any:
        return ufunc(*values)

    if len(inputs) == 1:
        table = table_of(inputs[0])
        kinds = _kinds.mapped(table.kinds, lambda kind: _kinds.combined(operation, kind))
        return inputs[0]._like_(Table(table.rows, table.columns, kinds))
    if len(inputs) != 2:
        return unknown()
    first, second = inputs
    return apply(operation, first, second) if is_labelled(first) else apply(lambda b, a: ufunc(a, b), second, first)

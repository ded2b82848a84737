"""Reading the data from which a frame is made."""

from typing import Any

from numpy import ndarray
from tenon import dtype_kind, fresh, is_constant, is_unknown, proved, require

from . import _kinds
from ._axis import Axis, aligned, are_same, axis_from, is_label, known_labels, labelled, numbered, unlabelled
from ._labelled import Table, is_labelled, table_of


def is_vector(value: Any) -> bool:
    """Whether `value` fills a column by position."""
    if is_unknown(value):
        return False
    if proved(isinstance(value, ndarray)):
        return proved(len(value.shape) >= 1)
    return proved(isinstance(value, (list, tuple, range))) or (is_labelled(value) and value._as_axis_() is not None)


def column_kind(rows: Axis, value: Any) -> str:
    """The kind of a column that is given `value`, required to fit the `rows`."""
    if is_vector(value):
        message = "has {} rows, but {} has length {}"
        require(len(value) == rows.size, message, rows.size, value, len(value))
        return _kinds.of_values(value)
    if is_labelled(value):
        kind = _kinds.of_values(value)
        return kind if are_same(table_of(value).rows, rows) else _kinds.with_gaps(kind)
    return _kinds.of_item(value)


def _rows_of_columns(values: list[Any]) -> Axis:
    rows = None
    for value in values:
        if is_labelled(value) and not is_vector(value):
            rows = table_of(value).rows if rows is None else aligned(rows, table_of(value).rows)
    vectors = [value for value in values if is_vector(value)]
    if not all(is_vector(value) or is_labelled(value) or is_label(value) for value in values):
        # The others may have labels, but no more than a vector has values.
        return unlabelled(len(vectors[0]) if vectors else fresh("rows"))
    return rows if rows is not None else numbered(len(vectors[0]) if vectors else 0)


def _from_columns(data: dict[Any, Any], index: Any) -> Table:
    labels = known_labels(list(data))
    if labels is None:
        return _unknown_table(index, None)
    values = list(data.values())
    rows = _rows_of_columns(values) if proved(index is None) else axis_from(index, fresh("rows"))
    written = [known_labels(value) if is_vector(value) and proved(len(value) <= 256) else None for value in values]
    distinct = {label: len(set(items)) for label, items in zip(labels, written) if items and _are_present(items)}
    return Table(rows, labelled(labels), tuple([column_kind(rows, value) for value in values]), distinct)


def _are_present(items: tuple[Any, ...]) -> bool:
    return all(isinstance(item, (int, str)) for item in items)


def _unknown_table(index: Any, columns: Any) -> Table:
    rows = unlabelled(fresh("rows")) if proved(index is None) else axis_from(index, fresh("rows"))
    across = unlabelled(fresh("columns")) if proved(columns is None) else axis_from(columns, fresh("columns"))
    return Table(rows, across, _kinds.ANYTHING)


def _from_grid(data: Any, shape: Any, kinds: Any, index: Any, columns: Any) -> Table:
    rows, across = axis_from(index, shape[0]), axis_from(columns, shape[1])
    message = "has labels for {}, but {} has shape {}"
    fits = (rows.size == shape[0] or (shape[0] == 1 and not isinstance(data, ndarray))) and across.size == shape[1]
    require(fits or shape[0] == 0, message, (rows.size, across.size), data, shape)
    return Table(rows, across, kinds)


def _from_rows(data: Any, index: Any, columns: Any) -> Table:
    first = data[0]
    if is_label(first) and _kinds.of_values(data) != _kinds.ANYTHING:
        return _from_grid(data, (len(data), 1), _kinds.of_values(data), index, columns)
    rows = axis_from(index, len(data))
    if is_vector(first) and is_constant(len(data)) and len(data) <= 64 and all(is_vector(row) for row in data):
        # Short rows are filled up, and each column has a dtype of its own.
        kind = _kinds.loosened(_kinds.common(tuple([_kinds.of_values(row) for row in data])))
        return _from_grid(data, (len(data), max(len(row) for row in data)), kind, index, columns)
    across = _unknown_table(index, columns).columns
    is_plain = is_vector(first) or (not is_unknown(first) and proved(isinstance(first, dict)))
    return Table(rows if is_plain else unlabelled(rows.size), across, _kinds.ANYTHING)


def table_from(data: Any, index: Any, columns: Any) -> Table:
    if is_unknown(data):
        return _unknown_table(index, columns)
    if proved(data is None):
        rows = axis_from(index, 0 if proved(index is None) else fresh("rows"))
        return Table(rows, labelled(()) if proved(columns is None) else axis_from(columns, fresh()), _kinds.ANYTHING)
    if is_labelled(data) and not is_vector(data):
        return table_of(data) if proved(index is None and columns is None) else _unknown_table(index, columns)
    if proved(isinstance(data, dict) and columns is None):
        return _from_columns(data, index)
    # An array of no known dtype may hold records.
    if proved(isinstance(data, ndarray)) and (dtype_kind(data.dtype) is not None or proved(len(data.shape) > 1)):
        require(1 <= len(data.shape) <= 2, "takes a vector or a matrix, but {} has shape {}", data, data.shape)
        if is_constant(len(data.shape)):
            return _from_grid(data, (*data.shape, 1)[:2], _kinds.of_values(data), index, columns)
    elif proved(isinstance(data, (list, range))) and proved(len(data) > 0):
        return _from_rows(data, index, columns)
    return _unknown_table(index, columns)

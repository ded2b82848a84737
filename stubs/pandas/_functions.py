"""Conversions and encodings."""

from typing import Any

import numpy as np
from tenon import array, fresh, is_constant, is_unknown, proved, unknown, unknown_of

from . import _kinds
from ._axis import is_label, is_list_like, known_labels, labels_of, unlabelled, without
from ._combining import side_by_side
from ._frame import DataFrame
from ._index import DatetimeIndex, Index
from ._labelled import Table, is_labelled, table_of, with_columns, with_kinds
from ._series import Series


def _is_series(value: Any) -> bool:
    return is_labelled(value) and proved(isinstance(value, Series))


def _is_plain(kind: str) -> bool:
    return kind == _kinds.TEXT or _kinds.is_numeric(kind)


def _indicators(series: Series, kind: str, fewer: Any) -> Table:
    """Categories get a column even if they do not occur."""
    is_plain = _is_plain(series._kind_()) and is_constant(fewer)
    width = max(series._distinct_() - fewer, 0) if is_plain else fresh("categories")
    return Table(table_of(series).rows, unlabelled(width, is_unique=True), kind)


def get_dummies(
    data: Any,
    prefix: Any = None,
    prefix_sep: Any = "_",
    dummy_na: Any = False,
    columns: Any = None,
    sparse: Any = False,
    drop_first: bool = False,
    dtype: Any = None,
) -> Any:
    kind = _kinds.named(dtype, "bool") if proved(not sparse) else _kinds.SCALAR
    fewer = int(drop_first) if proved(not dummy_na) else unknown()
    if is_list_like(data):
        return DataFrame(_indicators(Series(data), kind, fewer))
    if not is_labelled(data):
        return DataFrame(unknown())
    table, encoded = table_of(data), known_labels(columns)
    labels, kinds = labels_of(table.columns), _kinds.each(table.kinds)
    is_known = labels is not None and kinds is not None and all(_is_plain(_kinds.settled(each)) for each in set(kinds))
    if is_known and proved(columns is None):
        encoded = tuple([label for label, each in zip(labels, kinds) if each == _kinds.TEXT])
    if encoded is None or not proved(table.columns.is_unique):
        kinds = _kinds.loosened(_kinds.common(table.kinds))
        return DataFrame(
            Table(table.rows, unlabelled(fresh("columns"), is_unique=proved(table.columns.is_unique)), kinds)
        )
    kept = with_columns(table, without(table.columns, list(encoded), "raise"))
    result = side_by_side([kept, *[_indicators(data[label], kind, fewer) for label in encoded]], table.rows)
    return DataFrame(result._replace(columns=result.columns._replace(is_unique=True)))


def to_numeric(arg: Any, *_: Any, **options: Any) -> Any:
    """Stands for each function that converts a series value by value."""
    if not _is_series(arg) or "retbins" in options:
        return unknown()
    return Series(with_kinds(table_of(arg), _kinds.SCALAR))


def isna(obj: Any) -> Any:
    if is_labelled(obj):
        return obj.isna()
    if not is_unknown(obj) and proved(isinstance(obj, np.ndarray) and len(obj.shape) > 0):
        return array(obj.shape, _kinds.dtype_of("bool"))
    return unknown_of(bool) if is_label(obj) else unknown()


def unique(values: Any) -> Any:
    return values.unique() if _is_series(values) else unknown()


def factorize(values: Any, *_: Any, **__: Any) -> Any:
    return array((len(values) if is_list_like(values) else fresh(),), _kinds.dtype_of("int64")), unknown()


def date_range(start: Any = None, end: Any = None, periods: Any = None, freq: Any = None, **options: Any) -> Index:
    is_counted = is_label(periods) and "inclusive" not in options
    return DatetimeIndex(range(periods if is_counted else fresh("dates")))


def to_datetime(arg: Any, *_: Any, **options: Any) -> Any:
    return to_numeric(arg) if _is_series(arg) or not is_list_like(arg) else DatetimeIndex(arg)

"""A table of named columns."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from _rules.partial import perhaps_missing
from tenon import Shape, assume, fresh, is_constant, is_unknown, proved, repeated, require, unknown, unknown_of

from . import _combining, _kinds
from ._arithmetic import is_along_columns, is_along_rows
from ._axis import (
    Pick,
    are_same,
    at_positions,
    is_label,
    is_list_like,
    is_mask,
    is_positional,
    known_labels,
    labelled,
    labels_of,
    position_of,
    some_of,
    unlabelled,
    without,
)
from ._common import Data
from ._construction import column_kind, is_vector, table_from
from ._index import Index
from ._indexers import overwritten
from ._labelled import (
    Table,
    Tabular,
    column,
    distinct_of,
    is_labelled,
    lose,
    outcome,
    store,
    table_of,
    unmodelled,
    with_columns,
    with_kinds,
)
from ._series import Series, applied

# Members that have no rule here, in this version or an earlier one. Any other name may be a column's.
_OTHER_MEMBERS = """add_prefix add_suffix agg aggregate align append as_matrix asfreq asof at_time attrs axes
between_time bool boxplot combine combine_first compare corrwith droplevel eq explode first first_valid_index flags
from_arrow from_records ge gt idxmax idxmin iteritems ix kurtosis last last_valid_index le lookup lt mad melt
memory_usage mode ne pivot pivot_table plot product reindex_like reorder_levels resample rfloordiv rmod rmul rpow
rtruediv set_axis set_flags sparse stack style swapaxes swaplevel transform truncate tz_convert tz_localize unstack
value_counts xs"""


def _reduction(change: Any) -> Any:
    def method(self: "DataFrame", axis: Any = 0, *settings: Any, numeric_only: Any = False, **options: Any) -> Any:
        table = table_of(self if proved(not numeric_only) else self._numbers_(numeric_only))
        kind = change(_kinds.common(table.kinds))
        is_mixed = _kinds.each(table.kinds) is not None and len(set(table.kinds)) > 1
        kind = (
            _kinds.loosened(kind) if (is_mixed and kind not in ("float64", "bool")) or "min_count" in options else kind
        )
        if len(settings) > 1 or "bool_only" in options or not (is_along_rows(axis) or is_along_columns(axis)):
            return unknown()
        return Series(column(table.columns if is_along_rows(axis) else table.rows, kind))

    return method


def _group_of(spec: Any) -> tuple[str, ...] | None:
    """The kinds that an argument of `select_dtypes` names."""
    if is_constant(spec) and spec in ("object", "O", "str", "string"):
        return (_kinds.TEXT,)
    if proved(spec is object):
        return (_kinds.TEXT,)
    if proved(spec is np.number) or (is_constant(spec) and spec == "number"):
        return ("int64", "float32", "float64")
    return (spec,) if is_constant(spec) and spec in ("int64", "float32", "float64", "bool") else None


class DataFrame(Data, Tabular):
    ndim = 2

    def __init__(
        self, data: Any = None, index: Any = None, columns: Any = None, dtype: Any = None, copy: Any = None
    ) -> None:
        is_made = not is_unknown(data) and proved(isinstance(data, Table))
        store(self, data if is_made else table_from(data, index, columns))
        if not proved(dtype is None):
            store(self, table_of(self.astype(dtype)))

    @staticmethod
    def from_dict(data: Any, orient: Any = "columns", dtype: Any = None, columns: Any = None) -> Any:
        return DataFrame(data if proved(orient == "columns") else unknown(), dtype=dtype)

    def _like_(self, table: Table) -> "DataFrame":
        return DataFrame(table)

    @property
    def shape(self) -> Shape:
        table = table_of(self)
        return table.rows.size, table.columns.size

    @property
    def columns(self) -> Index:
        return Index(table_of(self).columns)

    def keys(self) -> Index:
        return self.columns

    @property
    def dtypes(self) -> Series:
        return Series(column(table_of(self).columns, _kinds.ANYTHING))

    def transpose(self, copy: Any = None) -> "DataFrame":
        table = table_of(self)
        return DataFrame(Table(table.columns, table.rows, _kinds.common(table.kinds)))

    T = property(transpose)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.columns)

    def __contains__(self, label: Any) -> bool:
        return label in self.columns

    def __bool__(self) -> bool:
        return unknown_of(bool)

    def __getattr__(self, name: str) -> Any:
        if name.startswith(("_", "to_")) or name in _OTHER_MEMBERS.split():
            return Data.__getattr__(self, name)
        columns = table_of(self).columns
        if position_of(columns, name) is None:
            perhaps_missing(name)
        return self[name] if labels_of(columns) is None or name in self else unknown()

    def __setattr__(self, name: str, value: Any) -> None:
        columns = table_of(self).columns
        if name in ("index", "columns"):
            self._relabel_(name, value)
        elif position_of(columns, name) is not None:
            self[name] = value
        else:
            # It is a column only if there is one of this name already.
            if labels_of(columns) is None:
                store(self, with_kinds(table_of(self), overwritten(self, None, value)))
            object.__setattr__(self, name, value)

    def _selects_rows_(self, key: Any) -> bool | None:
        """Whether `self[key]` picks rows, or `None` if it may pick either rows or columns."""
        if is_unknown(key) or is_label(key):
            return None if is_unknown(key) else False
        if not is_list_like(key):
            return True if proved(isinstance(key, slice)) else None
        # A series with a value for each row is a mask, whatever is known of its dtype.
        is_for_rows = proved(isinstance(key, Series)) and are_same(table_of(key).rows, table_of(self).rows)
        return True if is_mask(key) is None and is_for_rows else is_mask(key)

    def __getitem__(self, key: Any) -> Any:
        picks_rows = self._selects_rows_(key)
        if picks_rows is None:
            if is_labelled(key) and key.ndim == 2:
                return self.where(key)
            return DataFrame(unknown()) if is_list_like(key) else unknown("is given a key of an unknown kind")
        if not picks_rows:
            return self.loc[:, key]
        return self.iloc[key] if proved(isinstance(key, slice)) and is_positional(key) else self.loc[key]

    def get(self, key: Any, default: Any = None) -> Any:
        return unknown() if position_of(table_of(self).columns, key) is None else self[key]

    def _put_(self, label: Any, kind: str, place: int | None = None) -> None:
        """Replace the column of this label, or add one."""
        table = table_of(self)
        labels, kinds = labels_of(table.columns), _kinds.each(table.kinds)
        if labels is None or not is_constant(label) or labels.count(label) > 1 or not is_constant(place):
            width = fresh("columns", 1)
            assume(table.columns.size <= width <= table.columns.size + 1)
            columns = unlabelled(width, is_unique=proved(table.columns.is_unique))
            both = (_kinds.common(table.kinds), kind)
            store(
                self,
                Table(
                    table.rows,
                    columns,
                    kind if kinds is None and both[0] == kind else _kinds.loosened(_kinds.common(both)),
                ),
            )
            return
        kinds = (_kinds.common(table.kinds),) * len(labels) if kinds is None else kinds
        distinct = dict(distinct_of(table))
        distinct.pop(label, None)
        if label in labels:
            at = labels.index(label)
            store(self, Table(table.rows, table.columns, (*kinds[:at], kind, *kinds[at + 1 :]), distinct))
        else:
            at = len(labels) if place is None else place
            columns = labelled((*labels[:at], label, *labels[at:]))
            store(self, Table(table.rows, columns, (*kinds[:at], kind, *kinds[at:]), distinct))

    def insert(self, loc: Any, column: Any, value: Any, allow_duplicates: Any = False) -> None:
        table = table_of(self)
        if not proved(not allow_duplicates):
            lose(self)
            return
        # A frame with no rows takes those of the value.
        if proved(table.rows.size == 0):
            store(self, table._replace(rows=table_from({0: value}, None, None).rows))
        elif not proved(table.rows.size > 0) and is_vector(value):
            is_kept = proved(len(value) == table.rows.size)
            store(self, table if is_kept else table._replace(rows=unlabelled(len(value))))
        self._put_(column, column_kind(table_of(self).rows, value), loc)

    def __setitem__(self, key: Any, value: Any) -> None:
        table = table_of(self)
        labels = known_labels(key) if self._selects_rows_(key) is False and not is_label(key) else None
        if is_label(key):
            self.insert(None, key, value)
        elif self._selects_rows_(key) or (is_labelled(key) and key.ndim == 2):
            store(self, with_kinds(table, overwritten(self, None, value)))
        elif labels is not None and len(labels) <= 64 and not proved(table.rows.size == 0):
            is_array = not is_unknown(value) and proved(isinstance(value, np.ndarray) and len(value.shape) == 2)
            if is_array and proved(table.columns.is_unique and table.rows.size > 0):
                wanted = (table.rows.size, len(labels))
                require(value.shape == wanted, "stores into shape {}, but {} has shape {}", wanted, value, value.shape)
            kind = _kinds.of_values(value) if is_array or is_labelled(value) else _kinds.of_item(value)
            for label in labels:
                self._put_(label, kind if is_array else _kinds.loosened(kind))
        elif proved(table.rows.size == 0):
            lose(self)
        else:
            store(self, lose(self)._replace(rows=table.rows))

    def __delitem__(self, key: Any) -> None:
        self.drop(columns=key, inplace=True)

    def pop(self, item: Any) -> Any:
        popped = self[item]
        del self[item]
        return popped

    def assign(self, **columns: Any) -> "DataFrame":
        result = self.copy()
        for label, value in columns.items():
            result[label] = value(result) if not is_unknown(value) and proved(callable(value)) else value
        return result

    def rename(
        self, mapper: Any = None, *, index: Any = None, columns: Any = None, axis: Any = 0, **options: Any
    ) -> Any:
        table = table_of(self)
        if not proved(mapper is None):
            index, columns = None if is_along_columns(axis) else mapper, None if is_along_rows(axis) else mapper
        across, labels = table.columns, labels_of(table.columns)
        if not proved(columns is None):
            is_mapping = labels is not None and not is_unknown(columns) and proved(isinstance(columns, dict))
            renamed = known_labels([columns.get(label, label) for label in labels]) if is_mapping else None
            across = unlabelled(across.size) if renamed is None else labelled(renamed)
        rows = table.rows if proved(index is None) else unlabelled(table.rows.size)
        return outcome(self, Table(rows, across, table.kinds), options)

    def reset_index(self, level: Any = None, *, drop: Any = False, **options: Any) -> Any:
        table = table_of(self)
        if not proved(level is None) or not is_constant(drop):
            return unmodelled(self, **options)
        if not drop:
            # Each level of the index becomes a column.
            width = table.columns.size + (1 if proved(table.rows.is_unique) else fresh("levels", 1))
            columns = unlabelled(width, is_unique=proved(table.columns.is_unique))
            table = Table(table.rows, columns, _kinds.loosened(_kinds.common(table.kinds)))
        return outcome(self, table, {**options, "ignore_index": True})

    def set_index(self, keys: Any, drop: Any = True, **options: Any) -> Any:
        table = table_of(self)
        if proved(drop) and (is_label(keys) or known_labels(keys) is not None) and not is_labelled(keys):
            table = with_columns(table, without(table.columns, keys, "raise"))
        elif not (proved(not drop) or is_labelled(keys)):
            return unmodelled(self, **options)
        return outcome(self, table._replace(rows=unlabelled(table.rows.size)), options)

    def _of_kinds_(self, wanted: Any, unwanted: Any) -> "DataFrame":
        table = table_of(self)
        kinds = _kinds.each(table.kinds)
        if kinds is None and is_constant(table.columns.size):
            kinds = (_kinds.common(table.kinds),) * table.columns.size
        plain = ("bool", "int64", "float32", "float64", _kinds.TEXT)
        if (
            kinds is None
            or len(kinds) > 256
            or wanted is None
            or unwanted is None
            or not proved(set(plain).issuperset(kinds))
        ):
            return DataFrame(with_columns(table, Pick(some_of(table.columns, "columns"), None)))
        kept = [at for at, kind in enumerate(kinds) if kind in (wanted or plain) and kind not in unwanted]
        return DataFrame(with_columns(with_kinds(table, kinds), at_positions(table.columns, kept)))

    def _numbers_(self, only: Any) -> "DataFrame":
        return self._of_kinds_(() if proved(only) else None, (_kinds.TEXT,))

    def select_dtypes(self, include: Any = None, exclude: Any = None) -> "DataFrame":
        def kinds(specs: Any) -> Any:
            if is_unknown(specs) or proved(specs is None):
                return None if is_unknown(specs) else ()
            groups: Any = [_group_of(spec) for spec in (specs if isinstance(specs, (list, tuple)) else [specs])]
            return None if not is_constant(len(groups)) or None in groups else sum(groups, ())

        return self._of_kinds_(kinds(include), kinds(exclude))

    def filter(self, items: Any = None, like: Any = None, regex: Any = None, axis: Any = "columns") -> Any:
        # It also takes a condition on the rows.
        if not proved(items is None) and known_labels(items) is None:
            return unknown()(items)
        return self._picked_(Pick(some_of(self._side_(axis), "entries"), None), axis, {})

    def query(self, expr: Any, **options: Any) -> Any:
        return self.drop_duplicates(**options)

    def duplicated(self, *_: Any, **__: Any) -> Series:
        return Series(column(table_of(self).rows, "bool"))

    def _row_(self) -> Series:
        table = table_of(self)
        return Series(column(table.columns, _kinds.common(table.kinds)))

    def iterrows(self) -> Iterator[tuple[Any, Series]]:
        return iter([(label, self._row_()) for label in self.index])

    def itertuples(self, *_: Any, **__: Any) -> Iterator[Any]:
        return iter(repeated(len(self), lambda _: unknown()))

    def items(self) -> Iterator[tuple[Any, Any]]:
        return iter([(label, self[label]) for label in self.columns])

    def apply(self, func: Any, axis: Any = 0, **options: Any) -> Any:
        table = table_of(self)
        if options or is_unknown(func) or not proved(callable(func)) or not is_constant(axis):
            return unknown()(func, options)
        if is_along_columns(axis):
            return applied(column(table.rows, _kinds.ANYTHING), repeated(len(self), lambda _: func(self._row_())))
        kind = _kinds.loosened(_kinds.common(table.kinds))
        results = repeated(table.columns.size, lambda _: func(Series(column(table.rows, kind))))
        first = unknown() if proved(len(results) == 0) else results[0]
        if is_labelled(first) and first.ndim == 1 and proved(table_of(first).rows is table.rows):
            return DataFrame(with_kinds(table, _kinds.loosened(_kinds.of_values(first))))
        # Columns that give sequences make a frame.
        is_scalar = _kinds.of_item(first) != _kinds.ANYTHING or proved(getattr(first, "shape", None) == ())
        return Series(column(table.columns, _kinds.SCALAR)) if is_scalar else unknown()

    progress_apply = apply

    def map(self, func: Any, *_: Any, **options: Any) -> "DataFrame":
        unknown()(func, options)
        return DataFrame(with_kinds(table_of(self), _kinds.ANYTHING))

    applymap = map

    def corr(self, *settings: Any, numeric_only: Any = False, **_: Any) -> Any:
        columns = table_of(self if proved(not numeric_only) else self._numbers_(numeric_only)).columns
        return unknown() if len(settings) > 2 else DataFrame(Table(columns, columns, "float64"))

    cov = corr

    def describe(self, *_: Any, **__: Any) -> "DataFrame":
        return DataFrame(Table(unlabelled(fresh(), is_unique=True), some_of(table_of(self).columns), _kinds.SCALAR))

    def dot(self, other: Any) -> Any:
        if not is_labelled(other) and (is_unknown(other) or not proved(isinstance(other, (np.ndarray, list)))):
            return unknown()
        product, rows = np.matmul(self, other), table_of(self).rows
        kind = _kinds.of_dtype(product.dtype)
        if not is_constant(len(product.shape)) or len(product.shape) > 2:
            return unknown()
        return (
            Series(column(rows, kind))
            if len(product.shape) == 1
            else DataFrame(Table(rows, unlabelled(product.shape[1]), kind))
        )

    __matmul__ = dot

    def squeeze(self, axis: Any = None) -> Any:
        rows, columns = self.shape
        is_column = proved(columns == 1) and (is_along_columns(axis) or proved(axis is None and rows > 1))
        return Series(table_of(self)) if is_column else unknown()

    def quantile(self, q: Any = 0.5, **options: Any) -> Any:
        return _reduction(_kinds.loosened)(self, **options) if is_label(q) else unknown()

    def join(self, other: Any, on: Any = None, how: Any = "left", *_: Any, **__: Any) -> Any:
        return _combining.join(self, other, on, how)

    def merge(self, right: Any, *args: Any, **options: Any) -> Any:
        return _combining.merge(self, right, *args, **options)

    def isetitem(self, loc: Any, value: Any) -> None:
        store(self, with_kinds(table_of(self), _kinds.ANYTHING))

    mean = median = std = var = sem = skew = kurt = _reduction(_kinds.averaged)
    sum = prod = _reduction(_kinds.summed)
    min = max = _reduction(lambda kind: kind if kind in ("float32", "float64") else _kinds.loosened(kind))
    any = all = _reduction(lambda _: "bool")
    count = nunique = _reduction(lambda _: "int64")
    eval = unmodelled

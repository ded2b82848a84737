"""One column."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from tenon import (
    array,
    assume,
    fresh,
    is_constant,
    is_unknown,
    proved,
    repeated,
    require,
    unknown,
    unknown_of,
)

from . import _kinds
from ._axis import (
    axis_from,
    is_label,
    is_list_like,
    is_positional,
    labelled,
    labels_of,
    unlabelled,
)
from ._common import Data, valuewise
from ._frame import DataFrame
from ._groups import Categories, Dates, Text
from ._labelled import Table, column, distinct_of, is_labelled, outcome, store, table_of, unmodelled, with_kinds


def _reduction(change: Any) -> Any:
    def method(self: "Series", *_: Any, **options: Any) -> Any:
        kind = change(self._kind_())
        # No value gives NaN, and that is a Python float.
        if _kinds.is_numeric(kind) and (kind == "float64" or proved(len(self) > 0)) and "min_count" not in options:
            return _kinds.element(kind)
        return unknown() if kind in (_kinds.ANYTHING, _kinds.TEXT) else array(())

    return method


def _from(data: Any, index: Any) -> Table:
    if is_labelled(data):
        own = table_of(data)
        if data._as_axis_() is None:
            kind = _kinds.loosened(_kinds.common(own.kinds))
            return own if proved(index is None) else Table(axis_from(index, fresh("rows")), own.columns, kind)
        return column(axis_from(index, own.rows.size), _kinds.common(own.kinds))
    if not is_unknown(data) and proved(isinstance(data, dict) and index is None):
        return column(axis_from(list(data), len(data)), _kinds.of_values(list(data.values())))
    if is_unknown(data) or not proved(isinstance(data, (list, tuple, range, np.ndarray))):
        if not is_label(data):
            rows = unlabelled(fresh("rows")) if proved(index is None) else axis_from(index, fresh("rows"))
            return column(rows, _kinds.ANYTHING)
        return column(axis_from(index, 1 if proved(index is None) else fresh("rows")), _kinds.of_item(data))
    if isinstance(data, np.ndarray):
        require(len(data.shape) <= 1, "takes a vector, but {} has shape {}", data, data.shape)
        if not proved(len(data.shape) == 1):
            return _from(unknown(), index)
    rows = axis_from(index, len(data))
    require(rows.size == len(data) or len(data) == 0, "has {} labels for {} values", rows.size, len(data))
    return column(rows, _kinds.of_values(data))


def _name_axis(name: Any) -> Any:
    return labelled((name,)) if is_constant(name) and is_label(name) else unlabelled(1)


class Series(Data):
    def __init__(
        self, data: Any = None, index: Any = None, dtype: Any = None, name: Any = None, copy: Any = None
    ) -> None:
        if not is_unknown(data) and proved(isinstance(data, Table)):
            store(self, data)
        else:
            table = _from(data, index)
            named = table.columns if proved(name is None) else _name_axis(name)
            store(self, Table(table.rows, named, _kinds.named(dtype, _kinds.common(table.kinds))))

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def _like_(self, table: Table) -> "Series":
        return Series(table)

    def _kind_(self) -> str:
        return _kinds.common(table_of(self).kinds)

    def _distinct_(self) -> int:
        table = table_of(self)
        labels = labels_of(table.columns)
        if labels is not None and labels[0] in distinct_of(table):
            return distinct_of(table)[labels[0]]
        count = fresh("values")
        assume(count <= table.rows.size)
        return count

    @property
    def dtype(self) -> Any:
        return _kinds.dtype_of(self._kind_()) if _kinds.is_numeric(self._kind_()) else unknown()

    dtypes = dtype

    @property
    def T(self) -> "Series":
        return self

    def __getattr__(self, name: Any) -> Any:
        if name in ("str", "dt", "cat"):
            return {"str": Text, "dt": Dates, "cat": Categories}[name](self)
        return Data.__getattr__(self, name)

    def __setattr__(self, name: Any, value: Any) -> None:
        if name == "index":
            self._relabel_(name, value)
        elif name == "name":
            self.rename(value, inplace=True)
        else:
            object.__setattr__(self, name, value)

    def _indexer_(self, key: Any) -> Any:
        return self.iloc if not is_unknown(key) and proved(isinstance(key, slice)) and is_positional(key) else self.loc

    def __getitem__(self, key: Any) -> Any:
        return self._indexer_(key)[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self._indexer_(key)[key] = value

    def __delitem__(self, key: Any) -> None:
        self.drop(key, inplace=True)

    def pop(self, item: Any) -> Any:
        del self[item]
        return unknown()

    def __iter__(self) -> Iterator[Any]:
        kind = self._kind_()
        return iter(repeated(len(self), lambda _: _kinds.python_element(kind)))

    def __contains__(self, label: Any) -> bool:
        return label in self.index

    def __bool__(self) -> bool:
        return unknown_of(bool)

    def keys(self) -> Any:
        return self.index

    def items(self) -> Iterator[tuple[Any, Any]]:
        return zip(self.index, self)

    def tolist(self) -> list[Any]:
        return list(self)

    to_list = tolist

    def to_frame(self, name: Any = None) -> DataFrame:
        table = table_of(self)
        return DataFrame(table if proved(name is None) else Table(table.rows, _name_axis(name), table.kinds))

    def reset_index(self, level: Any = None, *, drop: Any = False, **options: Any) -> Any:
        if proved(level is None and drop):
            return outcome(self, table_of(self), {**options, "ignore_index": True})
        return self.to_frame().reset_index() if proved(level is None and not drop) else unmodelled(self, **options)

    def rename(self, index: Any = None, **options: Any) -> Any:
        table = table_of(self)
        rows = table.rows if is_label(index) else unlabelled(table.rows.size)
        return outcome(self, Table(rows, _name_axis(index), table.kinds), options)

    def unique(self) -> Any:
        kind = self._kind_()
        return unknown() if kind == _kinds.ANYTHING else array((self._distinct_(),), _kinds.dtype_of(kind))

    def nunique(self, dropna: Any = True) -> int:
        return self._distinct_()

    def value_counts(self, normalize: bool = False, *settings: Any, **options: Any) -> "Series":
        # Categories are counted even if they do not occur.
        is_plain = self._kind_() != _kinds.SCALAR and self._kind_() != _kinds.ANYTHING
        size = self._distinct_() if is_plain and len(settings) < 3 and "bins" not in options else fresh("values")
        kind = _kinds.SCALAR if not is_plain else "float64" if normalize else "int64"
        label_type = {"int64": int, _kinds.TEXT: str}.get(self._kind_()) if not options else None
        return Series(column(unlabelled(size, is_unique=is_plain, label_type=label_type), kind))

    def map(self, arg: Any, na_action: Any = None) -> "Series":
        if is_unknown(arg):
            kind = _kinds.ANYTHING
        elif proved(isinstance(arg, dict)):
            kind = _kinds.loosened(_kinds.of_values(list(arg.values())))
        elif is_labelled(arg):
            kind = _kinds.loosened(_kinds.of_values(arg))
        else:
            kind = _kinds.loosened(_kinds.of_values([arg(value) for value in self]))
        return Series(with_kinds(table_of(self), kind))

    def apply(self, func: Any, args: Any = (), **kwargs: Any) -> Any:
        if is_unknown(func) or not proved(callable(func)) or "by_row" in kwargs or "convert_dtype" in kwargs:
            return unknown()(func, args, kwargs)
        return applied(table_of(self), [func(value, *args, **kwargs) for value in self])

    progress_apply = apply

    def dot(self, other: Any) -> Any:
        return np.dot(self, other) if not is_unknown(other) and proved(getattr(other, "ndim", 2) == 1) else unknown()

    __matmul__ = dot

    def quantile(self, q: Any = 0.5, interpolation: Any = "linear") -> Any:
        if is_list_like(q):
            return Series(column(unlabelled(len(q)), _kinds.SCALAR))
        return array(()) if is_label(q) else unknown()

    def factorize(self, *_: Any, **__: Any) -> tuple[Any, Any]:
        return array((len(self),), _kinds.dtype_of("int64")), unknown()

    def count(self) -> Any:
        return _kinds.element("int64")

    def argmax(self, *_: Any, **__: Any) -> Any:
        return _kinds.element("int64")

    argmin = argmax
    argsort = valuewise(lambda _: "int64")
    between = duplicated = valuewise(lambda _: "bool")
    mean = median = std = var = sem = skew = kurt = _reduction(_kinds.averaged)
    sum = prod = _reduction(_kinds.summed)
    min = max = _reduction(lambda kind: kind)
    any = all = _reduction(lambda _: "bool")


def applied(table: Table, results: list[Any]) -> Any:
    """What `apply` gives. A function that returns a series makes a frame."""
    first = unknown() if proved(len(results) == 0) else results[0]
    if is_unknown(first) or not proved(first is None or isinstance(first, (str, int, float, list, tuple, np.ndarray))):
        return unknown("is given a function that may return a series")
    return Series(with_kinds(table, _kinds.loosened(_kinds.of_item(first))))

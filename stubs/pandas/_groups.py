"""Groups, windows, and the accessors for text, dates and categories."""

from typing import Any

from _rules.partial import Partial
from tenon import fresh, is_unknown, proved, unknown

from . import _kinds
from ._axis import is_label, is_list_like, unlabelled
from ._labelled import Table, column, table_of, with_kinds
from ._series import Series


def _per_group(self: "GroupBy", *_: Any, **__: Any) -> Any:
    table = table_of(self._data)
    if not proved(self._as_index):
        return unknown()
    columns = (
        table.columns
        if self._data.ndim == 1
        else unlabelled(fresh("columns"), is_unique=proved(table.columns.is_unique))
    )
    return self._data._like_(Table(unlabelled(fresh("groups")), columns, _kinds.loosened(_kinds.common(table.kinds))))


def _per_row(self: "GroupBy", *args: Any, **options: Any) -> Any:
    if self._data.ndim == 2:
        return unknown()(*args, **options)
    return Series(with_kinds(table_of(self._data), _kinds.loosened(_kinds.common(table_of(self._data).kinds))))


class GroupBy(Partial):
    def __init__(self, data: Any, as_index: Any) -> None:
        self._data = data
        self._as_index = as_index

    def __getitem__(self, key: Any) -> Any:
        picked = self._data[key] if is_label(key) or is_list_like(key) else unknown()
        return unknown() if is_unknown(picked) else GroupBy(picked, self._as_index)

    def __iter__(self) -> Any:
        return iter(unknown())

    def __len__(self) -> int:
        return fresh("groups")

    def size(self) -> Any:
        return Series(column(unlabelled(fresh("groups")), "int64")) if proved(self._as_index) else unknown()

    def cumcount(self, ascending: Any = True) -> Series:
        return Series(column(table_of(self._data).rows, _kinds.SCALAR))

    count = first = last = max = mean = median = min = nunique = prod = std = sum = var = _per_group
    cummax = cummin = cumsum = diff = ffill = pct_change = rank = transform = _per_row


def _smoothed(self: "Window", *args: Any, **options: Any) -> Any:
    if "numeric_only" in options:
        return unknown()
    return self._data._like_(with_kinds(table_of(self._data), "float64"))


class Window(Partial):
    def __init__(self, data: Any) -> None:
        self._data = data

    count = kurt = max = mean = median = min = quantile = skew = std = sum = var = _smoothed


def _giving(kind: str) -> Any:
    def method(self: "Accessor", *_: Any, **options: Any) -> Any:
        return Series(with_kinds(self._table, kind)) if proved(not options.get("expand", False)) else unknown()

    return method


class Accessor(Partial):
    def __init__(self, series: Any) -> None:
        self._table = table_of(series)


class Text(Accessor):
    capitalize = lower = lstrip = removeprefix = removesuffix = replace = rstrip = strip = _giving(_kinds.TEXT)
    title = upper = zfill = lower
    # Missing values make these something other than booleans or integers.
    contains = count = endswith = find = isdigit = len = match = startswith = _giving(_kinds.SCALAR)
    __getitem__ = findall = get = rsplit = slice = split = _giving(_kinds.ANYTHING)


class Dates(Accessor):
    ceil = day_name = floor = month_name = normalize = strftime = total_seconds = _giving(_kinds.SCALAR)
    date = day = dayofweek = dayofyear = days = hour = minute = month = quarter = second = property(floor)
    day_of_week = day_of_year = seconds = time = weekday = year = date


class Categories(Accessor):
    codes = property(_giving(_kinds.SCALAR))

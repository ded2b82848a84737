"""The labels of an axis, as a value."""

from collections.abc import Iterator
from typing import Any

from tenon import array, fresh, is_constant, is_unknown, proved, repeated, unknown, unknown_of

from . import _kinds
from ._arithmetic import compare
from ._axis import (
    Axis,
    axis_from,
    by_position,
    is_label,
    is_list_like,
    is_numbered,
    known_labels,
    labelled,
    labels_of,
    position_of,
    some_label,
    some_of,
    unlabelled,
    without,
)
from ._common import Values
from ._labelled import Table, column, store, table_of
from ._series import Series


class _Flags(Values):
    """A mask of known values, as in `frame.loc[:, frame.columns != "target"]`."""

    dtype = _kinds.dtype_of("bool")

    def __init__(self, flags: tuple[bool, ...]) -> None:
        store(self, column(labelled(flags), "bool"))

    def _like_(self, table: Table) -> Any:
        return array((table.rows.size,), _kinds.dtype_of(_kinds.common(table.kinds)))

    def _labels_(self) -> Any:
        return labels_of(table_of(self).rows)

    def _as_axis_(self) -> Axis:
        return table_of(self).rows

    def __invert__(self) -> Any:
        flags = self._labels_()
        return self.values if flags is None else _Flags(tuple([not flag for flag in flags]))

    def __getattr__(self, name: str) -> Any:
        return getattr(self.values, name)


class Index(Values):
    def __init__(self, data: Any = None, *_: Any, **options: Any) -> None:
        axis = data if not is_unknown(data) and proved(isinstance(data, Axis)) else axis_from(data, fresh())
        kind = "int64" if is_numbered(axis) else _kinds.SCALAR if proved(axis.is_unique) else _kinds.ANYTHING
        store(self, column(axis, _kinds.loosened(kind) if "dtype" in options else kind))

    def _like_(self, table: Table) -> Any:
        """A test of each label gives an array."""
        size = table.rows.size
        return array((size,), _kinds.dtype_of("bool")) if table.kinds == "bool" else Index(unlabelled(size))

    def _as_axis_(self) -> Axis:
        return table_of(self).rows

    def _labels_(self) -> Any:
        return labels_of(self._as_axis_())

    def _holds_text_(self) -> bool:
        # What matters is that labels are no mask.
        return proved(self._as_axis_().is_unique)

    @property
    def dtype(self) -> Any:
        return _kinds.dtype_of("int64") if is_numbered(self._as_axis_()) else unknown()

    def __iter__(self) -> Iterator[Any]:
        axis = self._as_axis_()
        if is_numbered(axis):
            return iter(range(axis.size))
        labels = labels_of(axis)
        return iter(repeated(axis.size, lambda _: some_label(axis)) if labels is None else labels)

    def __contains__(self, label: Any) -> bool:
        labels = self._labels_()
        return label in labels if labels is not None and is_constant(label) else unknown_of(bool)

    def __getitem__(self, key: Any) -> Any:
        pick = by_position(self, self._as_axis_(), key)
        if pick is None or not pick.is_single:
            return unknown() if pick is None else Index(pick.axis)
        labels = labels_of(pick.axis)
        return some_label(self._as_axis_()) if labels is None else labels[0]

    def isin(self, values: Any, level: Any = None) -> Any:
        ours, theirs = self._labels_(), known_labels(values)
        if ours is None or theirs is None or len(ours) > 256:
            return self.isna()
        return _Flags(tuple([label in theirs for label in ours]))

    def __eq__(self, other: Any) -> Any:
        return self.isin([other]) if is_label(other) else compare(self, other)

    def __ne__(self, other: Any) -> Any:
        return ~(self == other)

    def tolist(self) -> list[Any]:
        return list(self)

    to_list = tolist

    def copy(self, *_: Any, **__: Any) -> "Index":
        return Index(self._as_axis_())

    def drop(self, labels: Any, errors: Any = "raise") -> "Index":
        return Index(without(self._as_axis_(), labels, errors).axis)

    def difference(self, other: Any, sort: Any = None) -> "Index":
        ours, theirs = self._labels_(), known_labels(other)
        if ours is None or theirs is None or sort is not None or not all(isinstance(label, str) for label in ours):
            return Index(some_of(self._as_axis_(), "entries"))
        return Index(labelled(tuple(sorted(set(ours) - set(theirs)))))

    def get_loc(self, key: Any) -> Any:
        at = position_of(self._as_axis_(), key)
        return unknown() if at is None else at

    def to_series(self) -> Series:
        return Series(table_of(self))


def _field(self: "DatetimeIndex") -> Index:
    return Index(unlabelled(len(self)), dtype=None)


class DatetimeIndex(Index):
    def __init__(self, data: Any = None, *_: Any, **__: Any) -> None:
        Index.__init__(self, unlabelled(len(data) if is_list_like(data) else fresh("dates")))

    day = day_of_week = day_of_year = dayofweek = dayofyear = hour = minute = month = quarter = property(_field)
    second = weekday = year = day

"""What is known of a frame, a series or an index, and how it changes."""

from typing import Any, NamedTuple

from _rules.partial import Partial
from tenon import fresh, is_constant, is_unknown, proved, unknown

from . import _kinds
from ._axis import Axis, Pick, labels_of, numbered, unlabelled


class Table(NamedTuple):
    """It never changes, so tables share their parts freely. A series and an index have one column."""

    rows: Axis
    columns: Axis
    # A tuple with the kind of each column, or one kind for them all.
    kinds: Any
    # By label, the number of different values in the columns that are known to have no missing one.
    distinct: Any = None


def column(rows: Axis, kind: str) -> Table:
    return Table(rows, unlabelled(1), kind)


def some_table(width: int) -> Table:
    return Table(unlabelled(fresh("rows")), unlabelled(width), _kinds.ANYTHING)


def is_labelled(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, Labelled))


def table_of(value: Any) -> Table:
    """Unknown code may have had the object, or it may be known only from an annotation."""
    table: Any = getattr(value, "_table_", None)
    if is_unknown(table) or not proved(table is not None) or is_unknown(table.rows) or is_unknown(table.columns):
        return lose(value)
    return lose(value) if is_unknown(table.rows.size) or is_unknown(table.columns.size) else table


def store(value: Any, table: Table) -> None:
    object.__setattr__(value, "_table_", table)


def lose(value: Any) -> Table:
    table = some_table(fresh("columns") if proved(isinstance(value, Tabular)) else 1)
    store(value, table)
    return table


def distinct_of(table: Table) -> dict[Any, int]:
    known = table.distinct
    return known if not is_unknown(known) and proved(known is not None) and is_constant(len(known)) else {}


def with_rows(table: Table, rows: Axis) -> Table:
    return Table(rows, table.columns, table.kinds)


def with_kinds(table: Table, kinds: Any) -> Table:
    return Table(table.rows, table.columns, kinds)


def with_columns(table: Table, pick: Pick) -> Table:
    kinds, at = _kinds.each(table.kinds), pick.positions
    if kinds is not None and at is not None:
        kept = kinds[at] if isinstance(at, slice) else tuple([kinds[position] for position in at])
    elif kinds is None or len(set(kinds)) == 1:
        kept = _kinds.common(table.kinds)
    else:
        kept = _kinds.loosened(_kinds.common(kinds))
    return Table(table.rows, pick.axis, kept, table.distinct if labels_of(pick.axis) is not None else None)


def is_complete(table: Table) -> bool:
    """Whether no value is missing."""
    labels = labels_of(table.columns)
    return _kinds.common(table.kinds) in ("int64", "bool") or (
        labels is not None and proved(set(distinct_of(table)).issuperset(labels))
    )


def outcome(owner: Any, table: Table, options: dict[str, Any]) -> Any:
    """The result of a method that takes `inplace` and `ignore_index`."""
    ignores = options.get("ignore_index", False)
    if not proved(not ignores):
        table = table._replace(rows=numbered(table.rows.size) if proved(ignores) else unlabelled(table.rows.size))
    if options.get("inplace", False):
        store(owner, table)
        return unknown("changes the table in place")
    return owner._like_(table)


def unmodelled(self: Any, *args: Any, **options: Any) -> Any:
    """A method that has no rule, but can work in place."""
    if not proved(not options.get("inplace", False)):
        lose(self)
    return unknown()(*args, **options)


class Labelled(Partial):
    _table_: Table
    ndim = 1

    def _like_(self, table: Table) -> Any:
        raise NotImplementedError

    def _labels_(self) -> Any:
        """The values, where they are known labels."""
        return None

    def _as_axis_(self) -> Axis | None:
        return None

    def _holds_text_(self) -> bool:
        return _kinds.common(table_of(self).kinds) == _kinds.TEXT

    def __len__(self) -> int:
        return table_of(self).rows.size


class Tabular(Labelled):
    ndim = 2

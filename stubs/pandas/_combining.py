"""Making one table of several."""

from typing import Any

from tenon import fresh, is_constant, is_unknown, proved, unknown

from . import _kinds
from ._arithmetic import is_along_columns, is_along_rows
from ._axis import Axis, aligned, are_same, is_label, known_labels, labelled, labels_of, numbered, unlabelled
from ._frame import DataFrame
from ._labelled import Table, is_labelled, table_of
from ._series import Series


def _mixed(tables: list[Table]) -> str:
    return _kinds.loosened(_kinds.common(tuple([_kinds.common(table.kinds) for table in tables])))


def _each_kind(table: Table) -> Any:
    kinds = _kinds.each(table.kinds)
    if kinds is None and is_constant(table.columns.size):
        return (_kinds.common(table.kinds),) * table.columns.size
    return kinds


def side_by_side(tables: list[Table], rows: Axis) -> Table:
    labels, kinds = [labels_of(table.columns) for table in tables], [_each_kind(table) for table in tables]
    width = sum(table.columns.size for table in tables)
    columns = unlabelled(width) if None in labels else labelled(sum(labels, ()))
    if None in kinds:
        return Table(rows, columns, _mixed(tables))
    joined = sum(kinds, ())
    is_whole = all(are_same(table.rows, rows) for table in tables)
    return Table(rows, columns, joined if is_whole else _kinds.mapped(joined, _kinds.with_gaps))


def _stacked(tables: list[Table], rows: Axis) -> Table:
    first = tables[0]
    if all(are_same(table.columns, first.columns) for table in tables):
        is_alike = all(proved(table.kinds == first.kinds) for table in tables)
        return Table(rows, first.columns, first.kinds if is_alike else _mixed(tables))
    labels = [labels_of(table.columns) for table in tables]
    is_unique = all(proved(table.columns.is_unique) for table in tables)
    if None in labels or not is_unique:
        return Table(rows, unlabelled(fresh("columns"), is_unique=is_unique), _mixed(tables))
    return Table(rows, labelled(tuple(dict.fromkeys(sum(labels, ())))), _mixed(tables))


def concat(
    objs: Any, axis: Any = 0, ignore_index: Any = False, sort: Any = False, copy: Any = None, **unusual: Any
) -> Any:
    is_plain = not unusual and not is_unknown(objs) and proved(isinstance(objs, (list, tuple)) and not sort)
    if not (is_plain and is_constant(len(objs)) and objs and all(is_labelled(part) for part in objs)):
        return unknown("is given tables that are not all known")
    tables, ranks = [table_of(part) for part in objs], {part.ndim for part in objs}
    if is_along_columns(axis):
        rows = tables[0].rows
        for table in tables[1:]:
            rows = aligned(rows, table.rows)
        result = side_by_side(tables, rows)
        if not proved(not ignore_index):
            result = result._replace(columns=(numbered if proved(ignore_index) else unlabelled)(result.columns.size))
        return DataFrame(result)
    if not is_along_rows(axis) or len(ranks) > 1:
        return unknown()
    rows = (numbered if proved(ignore_index) else unlabelled)(sum(table.rows.size for table in tables))
    if 2 in ranks:
        return DataFrame(_stacked(tables, rows))
    return Series(
        _stacked([table._replace(columns=numbered(1)) for table in tables], rows)._replace(columns=unlabelled(1))
    )


def join(left: Any, right: Any, on: Any, how: Any) -> Any:
    if not is_labelled(right):
        return DataFrame(unknown())
    ours, theirs = table_of(left), table_of(right)
    is_kept = proved(theirs.rows.is_unique and how == "left")
    result = side_by_side([ours, theirs], ours.rows if is_kept else unlabelled(fresh("rows")))
    if not proved(on is None):
        return DataFrame(Table(result.rows, result.columns, _mixed([ours, theirs])) if is_kept else unknown())
    # Labels that both have get suffixes.
    return DataFrame(
        result if proved(result.columns.is_unique) else result._replace(columns=unlabelled(result.columns.size))
    )


def merge(left: Any, right: Any, how: Any = "inner", on: Any = None, *settings: Any, **options: Any) -> Any:
    if not (is_labelled(left) and is_labelled(right)) or settings or not {"suffixes", "sort"}.issuperset(options):
        return DataFrame(unknown())
    ours, theirs = table_of(left), table_of(right)
    labels, others = labels_of(ours.columns), labels_of(theirs.columns)
    keys = known_labels([on] if is_label(on) else on)
    if labels is None or others is None or not proved(how != "cross"):
        return DataFrame(unknown())
    if proved(on is None):
        keys = tuple([label for label in labels if label in others])
    if keys is None or not all(key in labels and key in others for key in keys):
        return DataFrame(unknown())
    joined = labelled(labels + tuple([label for label in others if label not in keys]))
    columns = joined if joined.is_unique else unlabelled(joined.size)
    return DataFrame(Table(numbered(fresh("rows")), columns, _mixed([ours, theirs])))

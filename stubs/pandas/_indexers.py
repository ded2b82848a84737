"""`iloc` and `loc`."""

from typing import Any

from numpy import ndarray
from tenon import fresh, is_unknown, proved, unknown

from . import _kinds
from ._axis import Axis, Pick, by_label, by_position, is_label, is_list_like, is_numbered, position_of, unlabelled
from ._labelled import Table, is_labelled, lose, store, table_of, with_columns, with_rows
from ._series import Series

_ALL = slice(None)


def select(owner: Any, rows: Pick | None, columns: Pick | None) -> Any:
    if rows is None or columns is None:
        return unknown("is given an index that may pick one entry or several")
    table = with_columns(table_of(owner), columns)
    if not proved(rows.axis is table.rows):
        table = with_rows(table, rows.axis)
    if not rows.is_single:
        return Series(table) if columns.is_single else owner._like_(table)
    kind = _kinds.common(table.kinds)
    if columns.is_single:
        return _kinds.element(kind)
    # pandas may take the row before the columns, and then all of them have a say in its dtype.
    is_plain = kind == _kinds.common(table_of(owner).kinds)
    return Series(Table(table.columns, rows.axis, kind if is_plain else _kinds.loosened(kind)))


def overwritten(owner: Any, columns: Pick | None, value: Any) -> Any:
    """The kinds of a table's columns, after `value` is stored in some of their entries."""
    kinds = table_of(owner).kinds
    is_series = is_labelled(value) or (not is_unknown(value) and proved(isinstance(value, ndarray)))
    given = _kinds.of_values(value) if is_series else _kinds.of_item(value)

    def change(kind: str) -> str:
        if _kinds.is_numeric(kind):
            return kind if given == kind and not is_labelled(value) else _kinds.SCALAR
        return _kinds.ANYTHING if given == _kinds.ANYTHING else _kinds.loosened(kind)

    each = _kinds.each(kinds)
    if each is None or columns is None or not columns.is_single or columns.positions is None:
        return _kinds.mapped(kinds, change)
    at = columns.positions[0] % len(each)
    return (*each[:at], change(_kinds.settled(each[at])), *each[at + 1 :])


def _keys(owner: Any, key: Any) -> tuple[Any, Any]:
    """The index of the rows and that of the columns."""
    if is_unknown(key):
        return key, key
    if not proved(isinstance(key, tuple)):
        return key, _ALL
    return (key[0], key[1]) if owner.ndim == 2 and proved(len(key) == 2) else (unknown(), unknown())


def _picks(owner: Any, key: Any, pick: Any) -> tuple[Pick | None, Pick | None]:
    table, (down, across) = table_of(owner), _keys(owner, key)
    columns = pick(owner, table.columns, across) if owner.ndim == 2 else Pick(table.columns, _ALL, True)
    return pick(owner, table.rows, down), columns


def _store_by_position(indexer: Any, key: Any, value: Any) -> None:
    owner = indexer.owner
    table = table_of(owner)
    store(owner, Table(table.rows, table.columns, overwritten(owner, _picks(owner, key, by_position)[1], value)))


def _has_entries(axis: Axis, key: Any) -> bool:
    """Whether storing under `key` is sure to add no label."""
    if is_unknown(key):
        return False
    if proved(isinstance(key, slice)) or position_of(axis, key) is not None:
        return True
    return is_numbered(axis) and is_label(key) and proved(isinstance(key, int) and 0 <= key < axis.size)


def _store_by_label(indexer: Any, key: Any, value: Any) -> None:
    owner = indexer.owner
    table, (down, across) = table_of(owner), _keys(owner, key)
    columns = by_label(owner, table.columns, across)
    # A frame with no rows takes those of the value.
    keeps_rows = (_has_entries(table.rows, down) or is_list_like(down)) and not proved(table.rows.size == 0)
    rows = table.rows if keeps_rows else unlabelled(fresh("rows"), is_unique=proved(table.rows.is_unique))
    if _has_entries(table.columns, across) or (columns is not None and columns.positions is not None):
        kinds = overwritten(owner, columns, value)
        store(owner, Table(rows, table.columns, kinds if keeps_rows else _kinds.mapped(kinds, _kinds.loosened)))
    elif keeps_rows and is_label(across) and owner.ndim == 2:
        owner._put_(across, _kinds.SCALAR if _kinds.of_item(value) != _kinds.ANYTHING else _kinds.ANYTHING)
    else:
        store(owner, with_rows(lose(owner), rows))


def _getter(pick: Any) -> Any:
    return lambda indexer, key: select(indexer.owner, *_picks(indexer.owner, key, pick))


class ByPosition:
    """Its rules are plain functions, so that a message does not name this class."""

    def __init__(self, owner: Any) -> None:
        self.owner = owner

    __getitem__ = _getter(by_position)
    __setitem__ = _store_by_position


class ByLabel(ByPosition):
    __getitem__ = _getter(by_label)
    __setitem__ = _store_by_label

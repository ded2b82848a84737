"""Reading tables from files."""

from typing import Any

from _rules.files import header_of, table_size
from tenon import fresh, is_constant, proved, unknown

from . import _kinds
from ._axis import (
    MOST_LABELS,
    at_positions,
    axis_from,
    is_label,
    known_labels,
    labelled,
    labels_of,
    numbered,
    unlabelled,
)
from ._frame import DataFrame
from ._labelled import Table, with_columns

_KINDS = {"int": "int64", "float": "float64", "bool": "bool", "str": _kinds.TEXT, None: _kinds.SCALAR}
_KINDS_WITH_GAPS = {**_KINDS, "int": "float64", "bool": _kinds.SCALAR}
# Options that change nothing here, and those that change only what the columns hold.
_IDLE = {"encoding", "encoding_errors", "engine", "low_memory", "memory_map", "float_precision", "storage_options"}
_CONVERTING = {"converters", "date_format", "dayfirst", "decimal", "dtype", "dtype_backend", "false_values"}
_CONVERTING |= {"keep_default_na", "na_filter", "na_values", "parse_dates", "thousands", "true_values"}


def _column_names(written: list[Any]) -> Any:
    """An empty name and a repeated one are replaced."""
    names = tuple(written)
    if "" in names:
        names = tuple([f"Unnamed: {at}" if name == "" else name for at, name in enumerate(names)])
    return labelled(names) if len(set(names)) == len(names) else unlabelled(len(names), is_unique=True)


def _from_header(path: Any, header: Any, names: Any) -> Table | None:
    rows, width = table_size(path, header)
    columns = _column_names(header["columns"]) if proved(names is None) else axis_from(names, fresh())
    if not proved(columns.size == width) or width > MOST_LABELS:
        return None
    types, gaps, labels = header["types"], header["missing"], labels_of(columns)
    kinds: Any
    if header["rows"] is None:
        kinds, counts = _kinds.SCALAR, None
    elif True in gaps:
        kinds = tuple([(_KINDS_WITH_GAPS if gap else _KINDS)[name] for name, gap in zip(types, gaps)])
        counts = {label: count for label, count, gap in zip(labels or (), header["distinct"], gaps) if not gap}
    else:
        kinds = _KINDS[types[0]] if len(set(types)) == 1 and width > 64 else tuple([_KINDS[name] for name in types])
        counts = dict(zip(labels or (), header["distinct"]))
    return Table(numbered(rows), columns._replace(size=width), kinds, counts)


def _positions(table: Table, picked: Any) -> Any:
    """The positions of the columns that `usecols` or `index_col` names, in the order of the file."""
    wanted, labels = known_labels([picked] if is_label(picked) else picked), labels_of(table.columns)
    if wanted is None or not is_constant(table.columns.size):
        return None
    if all(isinstance(label, int) and 0 <= label < table.columns.size for label in wanted):
        return sorted(set(wanted))
    return sorted({labels.index(label) for label in wanted}) if labels and set(labels).issuperset(wanted) else None


def _selected(table: Table, usecols: Any, index_col: Any) -> Table | None:
    if not proved(usecols is None):
        if (used := _positions(table, usecols)) is None:
            return None
        table = with_columns(table, at_positions(table.columns, used))
    if proved(index_col is None or index_col is False):
        return table
    if (indices := _positions(table, index_col)) is None:
        return None
    pick = at_positions(table.columns, [at for at in range(table.columns.size) if at not in indices])
    return with_columns(table, pick._replace(axis=pick.axis._replace(is_unique=True)))._replace(
        rows=unlabelled(table.rows.size)
    )


def _unread(names: Any, usecols: Any, index_col: Any, header: Any) -> Table:
    """What the arguments tell of a file that is not at hand. Several rows of header make levels."""
    has_levels = not is_constant(header)
    label_type = None if has_levels or not proved(names is None) else int if header is None else str
    columns = unlabelled(fresh("columns", 1), is_unique=not has_levels, label_type=label_type)
    if proved(index_col is None or index_col is False):
        if (used := known_labels(usecols)) is not None:
            columns = unlabelled(len(set(used)), is_unique=not has_levels)
        elif proved(usecols is None) and known_labels(names) is not None:
            columns = axis_from(names, 0)
    # A row with a field more than the header has makes the first field its label.
    return Table(unlabelled(fresh("rows"), is_unique=proved(index_col is None)), columns, _kinds.SCALAR)


def read_csv(
    filepath_or_buffer: Any,
    sep: Any = ",",
    *,
    delimiter: Any = None,
    header: Any = "infer",
    names: Any = None,
    index_col: Any = None,
    usecols: Any = None,
    skiprows: Any = None,
    nrows: Any = None,
    comment: Any = None,
    **options: Any,
) -> Any:
    if not is_constant(len(options)) or any(name in options for name in ("chunksize", "iterator", "squeeze")):
        return unknown("may give a reader of chunks")
    sep = sep if proved(delimiter is None) else delimiter
    if proved(header == "infer"):
        header = 0 if proved(names is None) else None
    table = None
    is_plain = all(is_constant(value) for value in (sep, header, skiprows, comment)) and sep is not None
    if (
        is_plain
        and header in (0, None)
        and (len(sep) == 1 or sep == r"\s+")
        and (_IDLE | _CONVERTING).issuperset(options)
    ):
        sep, skiprows, comment = sep if len(sep) == 1 else None, skiprows or 0, comment or ""
        found = header_of(
            filepath_or_buffer, "csv", delimiter=sep, header=header == 0, skip_rows=skiprows, comment=comment
        )
        table = None if found is None else _from_header(filepath_or_buffer, found, names)
    table = None if table is None else _selected(table, usecols, index_col)
    if table is None:
        table = _unread(names, usecols, index_col, header)
    if not proved(nrows is None):
        # The types are then those of the first rows.
        size = min(nrows, table.rows.size) if is_label(nrows) else fresh("rows")
        table = Table(table.rows._replace(size=size), table.columns, _kinds.SCALAR)
    converting = [name for name in options if name in _CONVERTING]
    if converting:
        kind = _kinds.named(options["dtype"], _kinds.SCALAR) if converting == ["dtype"] else _kinds.SCALAR
        table = Table(table.rows, table.columns, _kinds.ANYTHING if "converters" in options else kind)
    return DataFrame(table)


def read_table(filepath_or_buffer: Any, sep: Any = "\t", **options: Any) -> Any:
    return read_csv(filepath_or_buffer, sep, **options)


def read_excel(io: Any, sheet_name: Any = 0, **options: Any) -> Any:
    """Several sheets come in a dict."""
    if not is_label(sheet_name):
        return unknown()
    table = _unread(None, None, options.get("index_col"), options.get("header", 0))
    # A cell of the header may hold a number or a date.
    return DataFrame(table._replace(columns=table.columns._replace(label_type=None)))


def read_parquet(path: Any, *_: Any, **__: Any) -> DataFrame:
    return DataFrame(unknown())

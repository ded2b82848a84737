"""Reading and writing arrays."""

from collections.abc import Iterator
from typing import Any

from _rules.files import header_of, path_text, table_size
from _rules.partial import Partial
from tenon import (
    array,
    as_shape,
    assume,
    dtype_kind,
    dtype_named,
    fresh_shape,
    in_scenario,
    is_constant,
    is_unknown,
    note_written,
    proved,
    shape_of,
    unknown,
)

from ._dtypes import FLOAT64, UNKNOWN, to_dtype
from ._ndarray import ndarray
from ._operands import are_numbers, is_number, with_rank
from ._shaping import squeeze

_AT_RUN_TIME = "reads it at run time"


class _LastSaved:
    """The array that the program saved last, which it may load again."""

    path: Any = None
    value: Any = None


_saved = _LastSaved()


def save(file: Any, arr: Any, *_: Any, **__: Any) -> None:
    is_array = not is_unknown(arr) and proved(isinstance(arr, ndarray))
    _saved.path, _saved.value = file, array(arr.shape, arr.dtype) if is_array else None
    if (text := path_text(file)) is not None:
        # The ending is added if it is missing.
        for ending in ("", ".npy", ".npz"):
            note_written(text + ending)


def savetxt(fname: Any = None, *_: Any, **options: Any) -> None:
    save(options.get("file", fname), None)


def _was_saved_last(path: Any) -> bool:
    text = path_text(path)
    if text is None:
        return not is_unknown(path) and proved(isinstance(path, str) and path is _saved.path)
    return path_text(_saved.path) in (text, text.removesuffix(".npy"))


def _stored(entry: Any) -> Any:
    """Records and objects may have shapes of their own."""
    return unknown(_AT_RUN_TIME) if entry["dtype"] is None else array(entry["shape"], dtype_named(entry["dtype"]))


class NpzFile(Partial):
    def __init__(self, entries: Any) -> None:
        self._entries = entries
        self.files = list(entries)

    def __getitem__(self, key: Any) -> Any:
        return _stored(self._entries[key]) if is_constant(key) and key in self._entries else unknown(_AT_RUN_TIME)

    def __contains__(self, key: Any) -> bool:
        return key in self.files

    def __iter__(self) -> Iterator[str]:
        return iter(self.files)

    def __len__(self) -> int:
        return len(self.files)

    def keys(self) -> list[str]:
        return list(self.files)

    def values(self) -> list[Any]:
        return [self[key] for key in self.files]

    def items(self) -> list[tuple[str, Any]]:
        return [(key, self[key]) for key in self.files]

    def __enter__(self) -> "NpzFile":
        return self

    def close(self, *_: Any) -> None:
        pass

    __exit__ = close


def load(file: Any, *_: Any, **__: Any) -> Any:
    last = _saved.value
    if not is_unknown(last) and proved(last is not None) and is_constant(len(last.shape)) and _was_saved_last(file):
        return array([in_scenario(size, "the array that `np.save` wrote") for size in last.shape], last.dtype)
    if (header := header_of(file, "npy")) is not None:
        return _stored(header)
    entries = header_of(file, "npz")
    return unknown(_AT_RUN_TIME) if entries is None else NpzFile(entries)


def _text_size(fname: Any, delimiter: Any, skipped: Any, comments: Any) -> tuple[int, int] | None:
    if not (is_constant(delimiter) and is_constant(skipped) and is_constant(comments)):
        return None
    header = header_of(fname, "csv", delimiter=delimiter, header=False, skip_rows=skipped, comment=comments or "")
    return None if header is None else table_size(fname, header)


def loadtxt(
    fname: Any,
    dtype: Any = float,
    comments: Any = "#",
    delimiter: Any = None,
    converters: Any = None,
    skiprows: Any = 0,
    usecols: Any = None,
    unpack: bool = False,
    ndmin: int = 0,
    encoding: Any = None,
    max_rows: int | None = None,
    **unusual: Any,
) -> Any:
    wanted = to_dtype(dtype, FLOAT64)
    if dtype_kind(wanted) is None and not proved(not unpack):
        return unknown(_AT_RUN_TIME)
    # Records take up a whole row each.
    is_plain = (dtype_kind(wanted) is not None or proved(dtype is str)) and not unusual and is_constant(ndmin)
    is_plain = is_plain and (proved(usecols is None) or is_number(usecols) or are_numbers(usecols))
    size = _text_size(fname, delimiter, skiprows, comments) if is_plain else None
    if size is None or proved(size[0] == 0):
        shape = shape_of(unknown(_AT_RUN_TIME))
        assume(ndmin <= len(shape) <= 2)
        return array(shape, wanted)
    rows, columns = size
    if usecols is not None:
        columns = 1 if is_number(usecols) else len(usecols)
    table = array((rows if max_rows is None else min(rows, max_rows), columns), wanted)
    table = table if ndmin == 2 else with_rank(squeeze(table), ndmin)
    return table.T if unpack else table


def genfromtxt(
    fname: Any,
    dtype: Any = float,
    comments: Any = "#",
    delimiter: Any = None,
    skip_header: Any = 0,
    *settings: Any,
    missing_values: Any = None,
    filling_values: Any = None,
    **options: Any,
) -> Any:
    # Named columns make records, and so may a dtype that is left to be worked out.
    if proved(dtype is None) or "names" in options:
        dtype = UNKNOWN
    if settings:
        return unknown(_AT_RUN_TIME)
    return loadtxt(fname, dtype, comments, delimiter, skiprows=skip_header, **options)


def memmap(filename: Any, dtype: Any = "uint8", mode: Any = "r+", offset: Any = 0, shape: Any = None, **_: Any) -> Any:
    if dtype_kind(to_dtype(dtype)) is None or is_unknown(shape):
        return unknown(_AT_RUN_TIME)
    return array(fresh_shape(1) if shape is None else as_shape(shape), to_dtype(dtype))

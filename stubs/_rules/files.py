"""What the headers of data files say, for the functions that read them."""

from typing import Any

from tenon import file_header, fresh, in_scenario, is_constant, is_unknown, note_written, proved, unknown


def path_text(path: Any) -> str | None:
    """A path as a known string. An open file gives none, as some of it may have been read."""
    if is_unknown(path):
        return None
    text = path.__fspath__() if proved(hasattr(path, "__fspath__")) else path
    return text if is_constant(text) and isinstance(text, str) else None


def header_of(path: Any, format: str, **options: Any) -> Any:
    text = path_text(path)
    return None if text is None else file_header(text, format, **options)


def table_size(path: Any, header: Any) -> tuple[int, int]:
    """The rows and columns in a header of the format `csv`. A file that is too large to count has many rows."""
    rows = fresh("rows", 2) if header["rows"] is None else header["rows"]
    return rows, in_scenario(len(header["columns"]), f"the columns of `{path_text(path)}`")


def writes(path: Any = None, *_: Any, **__: Any) -> Any:
    """Stands for a function that writes the file that it is given first, and leaves its other arguments alone."""
    if (text := path_text(path)) is not None:
        note_written(text)
    return unknown()


def writes_method(self: Any, *args: Any, **options: Any) -> Any:
    return writes(*args)

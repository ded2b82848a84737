"""Open files of a scenario, and the documents in them."""

from collections.abc import Iterator
from typing import Any

from tenon import (
    file_document,
    file_text,
    is_constant,
    is_unknown,
    note_written,
    parse_document,
    path_kind,
    proved,
    unknown,
)

from _rules.paths import some_names, text_of

_AT_RUN_TIME = "reads it at run time"
# A longer text is data, and following it item by item would cost much and tell little.
_MOST_CHARACTERS = 16_000
_MOST_LINES = 100


class OpenFile:
    """A file that exists. Its contents are known only to the first read."""

    def __init__(self, name: str, is_text: bool) -> None:
        self.name = name
        self._is_text = is_text
        self._is_unread = True

    def _take(self) -> bool:
        is_unread, self._is_unread = proved(self._is_unread), False
        return is_unread

    def _text(self, size: Any) -> str | None:
        return file_text(self.name) if self._take() and proved(self._is_text and size is None) else None

    def read(self, size: Any = None, /) -> Any:
        text = self._text(size)
        return text if text is not None and len(text) <= _MOST_CHARACTERS else unknown(_AT_RUN_TIME)

    def readlines(self, hint: Any = None, /) -> Any:
        text = self._text(hint)
        if not text:
            return unknown(_AT_RUN_TIME)
        count = text.count("\n") + int(not text.endswith("\n"))
        if not proved(count <= _MOST_LINES and len(text) <= _MOST_CHARACTERS):
            return some_names(count)
        *lines, last = text.split("\n")
        return [line + "\n" for line in lines] + ([last] if last else [])

    def __iter__(self) -> Iterator[Any]:
        return iter(self.readlines())

    def _move(self, *_: Any, **__: Any) -> Any:
        self._is_unread = False
        return unknown(_AT_RUN_TIME)

    readline = seek = __next__ = _move

    def __enter__(self) -> "OpenFile":
        return self

    def close(self, *_: Any) -> None:
        pass

    __exit__ = close


def open_file(file: Any, mode: Any) -> Any:
    path = text_of(file)
    if path is None:
        return unknown(_AT_RUN_TIME)
    if not (is_constant(mode) and mode in ("r", "rt", "rb")):
        note_written(path)
    return OpenFile(path, mode != "rb") if path_kind(path) == "file" else unknown(_AT_RUN_TIME)


def document_in(source: Any, format: str) -> Any:
    """What an open file or a string holds."""
    if not is_unknown(source) and proved(isinstance(source, OpenFile)):
        return file_document(source.name, format) if source._take() else unknown(_AT_RUN_TIME)
    return parse_document(source, format)

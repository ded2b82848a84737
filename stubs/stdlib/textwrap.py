"""Indenting short texts. Long ones are documentation, which decides no size, and are left unknown."""

from typing import Any

from tenon import fresh, is_constant, repeated, unknown_of


def _is_short(text: str) -> bool:
    return is_constant(text) and len(text) <= 400 and text.isascii() and not any([end in text for end in "\t\r\v\f"])


def dedent(text: str) -> str:
    if not _is_short(text):
        return unknown_of(str)
    lines = [line if line.strip(" ") else "" for line in text.split("\n")]
    margin = min([len(line) - len(line.lstrip(" ")) for line in lines if line], default=0)
    return "\n".join([line[margin:] for line in lines])


def indent(text: str, prefix: str, predicate: Any = None) -> str:
    if not _is_short(text) or predicate is not None:
        return unknown_of(str)
    return "\n".join([prefix + line if line.strip() else line for line in text.split("\n")])


def fill(text: str, *_: Any, **__: Any) -> str:
    return unknown_of(str)


shorten = fill


def wrap(text: str, *_: Any, **__: Any) -> list[str]:
    return repeated(fresh(), lambda _: unknown_of(str))

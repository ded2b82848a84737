"""Building and taking apart paths. Of an unknown path, each part is an unknown string."""

from collections.abc import Callable
from typing import Any

from _rules.paths import absolute, is_absolute, is_there, joined, normal, text_of
from tenon import unknown_of

sep = "/"
curdir = "."
pardir = ".."
abspath = absolute


def join(*parts: Any) -> str:
    return joined(parts)


def _of_text(path: Any, rule: Callable[[str], str]) -> str:
    text = text_of(path)
    return unknown_of(str) if text is None else rule(text)


def realpath(path: Any, *, strict: bool = False) -> str:
    return absolute(path)


def normpath(path: Any) -> str:
    return _of_text(path, normal)


def expanduser(path: Any) -> str:
    return _of_text(path, lambda text: unknown_of(str) if text.startswith("~") else text)


def expandvars(path: Any) -> str:
    return _of_text(path, lambda text: unknown_of(str) if "$" in text else text)


def split(p: Any) -> tuple[str, str]:
    text = text_of(p)
    if text is None:
        return unknown_of(str), unknown_of(str)
    head, slash, tail = text.rpartition("/")
    return head.rstrip("/") or head + slash, tail


def dirname(p: Any) -> str:
    return split(p)[0]


def basename(p: Any) -> str:
    return split(p)[1]


def splitext(p: Any) -> tuple[str, str]:
    text = text_of(p)
    if text is None:
        return unknown_of(str), unknown_of(str)
    stem, dot, extension = text.rpartition(".")
    return (stem, dot + extension) if "." in basename(text).lstrip(".") else (text, "")


def isabs(s: Any) -> bool:
    text = text_of(s)
    return unknown_of(bool) if text is None else is_absolute(text)


def exists(path: Any) -> bool:
    return is_there(path, ("file", "folder"))


def isfile(path: Any) -> bool:
    return is_there(path, ("file",))


def isdir(s: Any) -> bool:
    return is_there(s, ("folder",))

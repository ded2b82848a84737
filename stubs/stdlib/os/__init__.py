"""The working folder, listings and environment variables. Paths are written with `/` on every platform."""

from typing import Any

from _rules.paths import fspath as fspath
from _rules.paths import listing, text_of
from tenon import forget_working_folder, is_constant, list_folder, unknown, unknown_of, unless_set, working_folder

from . import path as path

sep = "/"
curdir = "."
pardir = ".."


class _Environment:
    """A variable is taken to be unset, unless the program sets it."""

    def __init__(self) -> None:
        self._changed = False

    def _unless_set(self, key: Any, default: Any, other: Any) -> Any:
        if self._changed or not is_constant(key):
            return other
        return unless_set(default, other, f"`{key}` unset", f"`{key}` set")

    def get(self, key: Any, default: Any = None) -> Any:
        return self._unless_set(key, default, unknown("reads it from the environment"))

    def __contains__(self, key: Any) -> bool:
        return self._unless_set(key, False, unknown_of(bool))

    def __getitem__(self, key: Any) -> Any:
        return unknown("reads it from the environment")

    def _change(self, *_: Any, **__: Any) -> Any:
        self._changed = True
        return unknown_of(str)

    __setitem__ = __delitem__ = setdefault = update = _change


environ = _Environment()
getenv = environ.get


def getcwd() -> str:
    return working_folder() or unknown_of(str)


def chdir(path: Any) -> None:
    forget_working_folder()


def listdir(path: Any = ".") -> list[str]:
    text = text_of(path)
    return listing(None if text is None else list_folder(text))


def _exit(status: int, /) -> Any:
    raise SystemExit(status)

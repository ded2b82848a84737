"""Paths as strings with `/`, and what the files of a scenario say about them."""

from typing import Any

from tenon import (
    fresh,
    is_constant,
    is_unknown,
    list_folder,
    path_kind,
    proved,
    repeated,
    unknown_of,
    unless_set,
    working_folder,
)

# Past this many names, a listing is its length.
_MOST_NAMES = 32


def fspath(path: Any) -> Any:
    return path.__fspath__() if not is_unknown(path) and proved(hasattr(path, "__fspath__")) else path


def text_of(path: Any) -> str | None:
    """The path if it is a known string."""
    text = fspath(path)
    return text if is_constant(text) and isinstance(text, str) else None


def is_absolute(text: str) -> bool:
    return text.startswith("/") or text[1:3] == ":/"


def joined(parts: Any) -> str:
    if not is_constant(len(parts)):
        return unknown_of(str)
    whole = ""
    for part in parts:
        text = text_of(part)
        if text is None:
            return unknown_of(str)
        whole = text if is_absolute(text) or not whole else whole + text if whole.endswith("/") else f"{whole}/{text}"
    return whole


def normal(text: str) -> str:
    root = "/" if text.startswith("/") else ""
    parts: list[str] = []
    for part in text.split("/"):
        if part == ".." and parts and parts[-1] != "..":
            parts.pop()
        elif part not in ("", ".") and not (part == ".." and root):
            parts.append(part)
    return root + "/".join(parts) or "."


def absolute(path: Any) -> str:
    text = text_of(path)
    if text is None:
        return unknown_of(str)
    folder = "" if is_absolute(text) else working_folder()
    return unknown_of(str) if folder is None else normal(joined((folder, text)))


def is_there(path: Any, kinds: tuple[str, ...]) -> bool:
    """What is missing may be there when the program runs, and what is there may be deleted."""
    text = text_of(path)
    kind = None if text is None else path_kind(text)
    if kind is None:
        return unknown_of(bool)
    return unless_set(kind in kinds, unknown_of(bool), f"`{text}` in place", f"no `{text}`")


def some_names(count: int | None = None) -> list[str]:
    return repeated(fresh() if count is None else count, lambda _: unknown_of(str))


def _is_data(path: str) -> bool:
    name = path.rpartition("/")[2].lower()
    return not (name.startswith((".", "readme", "license")) or name.endswith((".md", ".sh", ".py")))


def listing(names: list[str] | None) -> list[str]:
    """A folder that holds only notes and scripts often waits for data that is still to be fetched."""
    if names is not None and len(names) > _MOST_NAMES:
        return some_names(len(names))
    return names if names is not None and any([_is_data(name) for name in names]) else some_names()


def matching(pattern: str | None, hidden: bool) -> list[str]:
    """The paths for a pattern with one `*`, in its last part. `hidden` lets that match a leading dot."""
    if pattern is None or "?" in pattern or "[" in pattern or pattern.count("*") != 1:
        return some_names()
    folder, slash, name = pattern.rpartition("/")
    names = None if "*" in folder else list_folder(folder + slash or ".")
    if names is None:
        return some_names()
    start, _, end = name.partition("*")
    found = [each for each in names if each.startswith(start) and each[len(start) :].endswith(end)]
    return listing([folder + slash + each for each in found if hidden or start or not each.startswith(".")])

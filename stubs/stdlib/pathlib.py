"""Paths as objects. Each holds a string, which may be unknown."""

from collections.abc import Iterator
from typing import Any

from _rules.open_files import open_file
from _rules.paths import absolute, is_absolute, is_there, joined, matching, some_names, text_of
from tenon import fresh, is_constant, is_unknown, note_written, proved, repeated, unknown, unknown_of, working_folder


class PurePath:
    def __init__(self, *parts: Any) -> None:
        text = joined(parts)
        if is_constant(text):
            kept = "/".join([part for part in text.split("/") if part not in ("", ".")])
            text = "/" + kept if text.startswith("/") else kept or "."
        self.__text__ = text

    def __fspath__(self) -> str:
        return self.__text__

    __str__ = as_posix = __fspath__

    def __eq__(self, other: Any) -> bool:
        if is_unknown(other):
            return unknown_of(bool)
        return isinstance(other, PurePath) and self.__text__ == other.__text__

    def joinpath(self, *parts: Any) -> Any:
        return type(self)(self, *parts)

    __truediv__ = joinpath

    def __rtruediv__(self, other: Any) -> Any:
        return type(self)(other, self)

    def is_absolute(self) -> bool:
        return is_absolute(self.__text__) if is_constant(self.__text__) else unknown_of(bool)

    @property
    def parent(self) -> Any:
        if not is_constant(self.__text__):
            return type(self)(unknown_of(str))
        head, slash, _ = self.__text__.rpartition("/")
        return type(self)(head or slash)

    @property
    def parents(self) -> "_Parents":
        return _Parents(self)

    @property
    def name(self) -> str:
        if not is_constant(self.__text__):
            return unknown_of(str)
        return "" if self.__text__ == "." else self.__text__.rpartition("/")[2]

    def _name_parts_(self) -> tuple[str, str]:
        name = self.name
        if not is_constant(name):
            return unknown_of(str), unknown_of(str)
        stem, dot, extension = name.rpartition(".")
        return (stem, dot + extension) if stem and extension else (name, "")

    @property
    def stem(self) -> str:
        return self._name_parts_()[0]

    @property
    def suffix(self) -> str:
        return self._name_parts_()[1]

    def with_name(self, name: str) -> Any:
        return self.parent / name

    def with_stem(self, stem: str) -> Any:
        return self.with_name(stem + self.suffix)

    def with_suffix(self, suffix: str) -> Any:
        return self.with_name(self.stem + suffix)


class _Parents:
    def __init__(self, path: PurePath) -> None:
        self._path = path

    def __getitem__(self, index: Any) -> Any:
        if not (is_constant(index) and index >= 0):
            return unknown()
        found = self._path
        for _ in range(index + 1):
            found = found.parent
        return found

    def __iter__(self) -> Iterator[Any]:
        return iter(repeated(fresh(), lambda _: type(self._path)(unknown_of(str))))


class Path(PurePath):
    @classmethod
    def cwd(cls) -> "Path":
        return cls(working_folder() or unknown_of(str))

    @classmethod
    def home(cls) -> "Path":
        return cls(unknown_of(str))

    def resolve(self, strict: bool = False) -> "Path":
        return type(self)(absolute(self))

    def absolute(self) -> "Path":
        return self if proved(self.is_absolute()) else self.cwd() / self

    def expanduser(self) -> "Path":
        return self if is_constant(self.__text__) and not self.__text__.startswith("~") else self.home()

    def exists(self) -> bool:
        return is_there(self, ("file", "folder"))

    def is_file(self) -> bool:
        return is_there(self, ("file",))

    def is_dir(self) -> bool:
        return is_there(self, ("folder",))

    def glob(self, pattern: Any, **options: Any) -> Iterator["Path"]:
        names = some_names() if options else matching(text_of(joined((self, pattern))), hidden=True)
        return iter([type(self)(name) for name in names])

    def iterdir(self) -> Iterator["Path"]:
        return self.glob("*")

    def rglob(self, pattern: Any, **_: Any) -> Iterator["Path"]:
        return self.glob(unknown_of(str))

    def open(self, mode: Any = "r", *_: Any, **__: Any) -> Any:
        return open_file(self, mode)

    def read_text(self, *_: Any, **__: Any) -> Any:
        return self.open().read()

    def _write_(self, *_: Any, **__: Any) -> Any:
        note_written(self.__text__)
        return unknown()

    write_text = write_bytes = unlink = _write_

    def mkdir(self, *_: Any, **__: Any) -> None:
        unknown()


PosixPath = Path
PurePosixPath = PurePath

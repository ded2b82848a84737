"""Versions, which libraries compare to choose a way. Only plain release numbers, such as `2.4.1`, are known."""

from typing import Any

from tenon import is_constant, is_unknown, unknown


class InvalidVersion(ValueError): ...


def _comparison(holds: Any) -> Any:
    def compare(self: "Version", other: Any) -> Any:
        if is_unknown(other) or not isinstance(other, Version):
            return unknown()
        return holds(self.release + (0,) * len(other.release), other.release + (0,) * len(self.release))

    return compare


class Version:
    release: tuple[int, ...]

    def __new__(cls, version: Any) -> Any:
        parts = version.split(".") if is_constant(version) and isinstance(version, str) else [""]
        return object.__new__(cls) if all(part.isdigit() for part in parts) else unknown()

    def __init__(self, version: str) -> None:
        self.release = tuple([int(part) for part in version.split(".")])
        self.major, self.minor, self.micro = (*self.release, 0, 0)[:3]
        self.base_version = self.public = version

    def __str__(self) -> str:
        return self.public

    __lt__ = _comparison(lambda left, right: left < right)
    __le__ = _comparison(lambda left, right: left <= right)
    __gt__ = _comparison(lambda left, right: left > right)
    __ge__ = _comparison(lambda left, right: left >= right)
    __eq__ = _comparison(lambda left, right: left == right)
    __ne__ = _comparison(lambda left, right: left != right)


parse = Version

"""For classes of which a stub has only the members that bear on shapes."""

from typing import Any

from tenon import forget, unknown, unknown_of


def perhaps_missing(name: str) -> None:
    """Leaves open whether an attribute exists, so that `hasattr` may go either way."""
    if name.startswith("__") or unknown_of(bool):
        raise AttributeError(name)


class Partial:
    def __getattr__(self, name: str) -> Any:
        perhaps_missing(name)
        return unknown()


def some_dict() -> dict[Any, Any]:
    """A dict that may hold anything."""
    entries: dict[Any, Any] = {}
    forget(entries)
    return entries

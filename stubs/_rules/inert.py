"""Stand-ins for the parts of libraries that have no bearing on shapes, such as plotting and logging."""

from typing import Any

from tenon import unknown


def inert(*_: Any, **__: Any) -> Any:
    """Gives something, and unlike an unknown call leaves the lists and dicts among its arguments known."""
    return unknown()

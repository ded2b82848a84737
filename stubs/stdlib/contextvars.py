"""Context variables. What one holds is unknown, and can change only once something has read it."""

from typing import Any

from tenon import forget, unknown


class ContextVar:
    def __init__(self, name: str, **_: Any) -> None:
        self._held = None

    def get(self, *_: Any) -> Any:
        forget(self._held)
        return unknown()

    def set(self, value: Any) -> Any:
        self._held = value
        return unknown()

    def reset(self, token: Any) -> None:
        pass

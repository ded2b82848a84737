"""The handle with which a hook is taken away."""

from typing import Any


class RemovableHandle:
    removed = False

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def remove(self) -> None:
        self.removed = True

    def __enter__(self) -> "RemovableHandle":
        return self

    def __exit__(self, *_: Any) -> None:
        self.remove()

"""`Module._modules`: a view of a module's children, through which they can also be replaced."""

from collections.abc import Iterator
from typing import Any


class Children:
    def __init__(self, owner: Any) -> None:
        self._owner = owner

    def __getitem__(self, name: str) -> Any:
        return self._owner._child_(name)

    def __setitem__(self, name: str, module: Any) -> None:
        self._owner.add_module(name, module)

    def __delitem__(self, name: str) -> None:
        delattr(self._owner, name)

    def __contains__(self, name: str) -> bool:
        return name in self.keys()

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(self.items())

    def items(self) -> list[tuple[str, Any]]:
        return self._owner._slots_()

    def keys(self) -> list[str]:
        return [name for name, _ in self.items()]

    def values(self) -> list[Any]:
        return [module for _, module in self.items()]

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self else default  # noqa: SIM401

    def pop(self, name: str) -> Any:
        module = self[name]
        del self[name]
        return module

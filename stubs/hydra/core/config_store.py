"""Configurations that are written in Python."""

from typing import Any


class ConfigStore:
    def __init__(self) -> None:
        self.configs: dict[str, tuple[Any, Any]] = {}

    @staticmethod
    def instance() -> "ConfigStore":
        return stored

    def store(self, name: str, node: Any, group: Any = None, package: Any = None, provider: Any = None) -> None:
        self.configs[name if group is None else f"{group}/{name}"] = (node, package)


stored = ConfigStore()

"""Nested settings. A reference to another field, which follows its changes, is unknown."""

from collections.abc import Iterator
from contextlib import nullcontext
from typing import Any

from tenon import is_constant, is_unknown, unknown, unknown_of


def _is_table(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, (dict, ConfigDict))


class ConfigDict:
    """Its settings are its fields."""

    __mapping__ = True

    def __init__(self, initial_dictionary: Any = None, *_: Any, **__: Any) -> None:
        for key, value in ({} if initial_dictionary is None else initial_dictionary).items():
            setattr(self, key, value)

    def __setattr__(self, key: str, value: Any) -> None:
        is_plain = not is_unknown(value) and isinstance(value, dict)
        object.__setattr__(self, key, ConfigDict(value) if is_plain else value)

    def __getitem__(self, key: str) -> Any:
        if not is_constant(key):
            return unknown()
        first, dot, rest = key.partition(".")
        return vars(self)[first][rest] if dot else vars(self)[first]

    def __setitem__(self, key: str, value: Any) -> None:
        parent, dot, name = key.rpartition(".") if is_constant(key) else ("", "", key)
        setattr(self[parent] if dot else self, name, value)

    def __delitem__(self, key: str) -> None:
        delattr(self, key)

    def __contains__(self, key: str) -> bool:
        return key in vars(self)

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __len__(self) -> int:
        return len(vars(self))

    def get(self, key: str, default: Any = None) -> Any:
        return vars(self).get(key, default)

    def keys(self) -> list[str]:
        return sorted(vars(self))

    def values(self, preserve_field_references: Any = False) -> list[Any]:
        return [self[key] for key in self.keys()]

    def items(self, preserve_field_references: Any = False) -> list[tuple[str, Any]]:
        return [(key, self[key]) for key in self.keys()]

    def update(self, *others: Any, **named: Any) -> None:
        for other in (*others, named):
            for key, value in other.items():
                if _is_table(value) and _is_table(self.get(key)):
                    self[key].update(value)
                else:
                    self[key] = value

    def update_from_flattened_dict(self, flattened_dict: Any, strip_prefix: str = "") -> None:
        for key, value in flattened_dict.items():
            if key.startswith(strip_prefix):
                self[key.removeprefix(strip_prefix)] = value

    def to_dict(self, *_: Any, **__: Any) -> dict[str, Any]:
        return {key: value.to_dict() if _is_table(value) else value for key, value in vars(self).items()}

    def copy_and_resolve_references(self, visit_map: Any = None) -> Any:
        return ConfigDict(self.to_dict())

    def get_ref(self, key: str) -> Any:
        # Either end of the reference may be set later.
        self[key] = unknown("follows another setting")
        return self[key]

    def get_oneway_ref(self, key: str) -> Any:
        return unknown("follows another setting")

    def lock(self) -> Any:
        return self

    def unlocked(self) -> Any:
        return nullcontext(self)

    def to_json(self, *_: Any, **__: Any) -> str:
        return unknown_of(str)

    unlock = lock
    ignore_type = unlocked
    to_yaml = to_json_best_effort = to_json
    as_configdict = copy_and_resolve_references


class FrozenConfigDict(ConfigDict):
    def __init__(self, initial_dictionary: Any = None) -> None:
        for key, value in ({} if initial_dictionary is None else initial_dictionary).items():
            is_list = not is_unknown(value) and isinstance(value, list)
            setattr(self, key, FrozenConfigDict(value) if _is_table(value) else tuple(value) if is_list else value)


def create(**settings: Any) -> ConfigDict:
    return ConfigDict(settings)


def placeholder(field_type: Any, required: Any = False) -> None:
    return None

"""The containers. Each knows its parent, from which interpolations find their way."""

from collections.abc import Iterator, MutableMapping
from dataclasses import MISSING as NO_DEFAULT
from dataclasses import fields, is_dataclass
from typing import Any

from tenon import is_constant, is_unknown, proved, unknown

from ._interpolation import interpolate, is_interpolation

MISSING: Any = "???"


def is_missing(value: Any) -> bool:
    return is_constant(value) and value == MISSING


def is_table(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, dict)


def plain(value: Any) -> Any:
    """A copy in dicts and lists, with interpolations as they are written."""
    if is_constant(value) or is_unknown(value):
        return value
    if isinstance(value, Container):
        value = value._content_
    elif is_dataclass(value):
        value = {field.name: _field_of(value, field) for field in fields(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, (list, tuple)) else value


def _field_of(record: Any, field: Any) -> Any:
    if not isinstance(record, type):
        return getattr(record, field.name)
    if field.default_factory is not NO_DEFAULT:
        return field.default_factory()
    return MISSING if proved(field.default is NO_DEFAULT) else field.default


def merged(base: Any, other: Any) -> Any:
    """Plain `other` over plain `base`. Dicts are merged, and all else is replaced."""
    if is_missing(other):
        return base
    if is_table(other) and (is_unknown(base) or is_interpolation(base)):
        return unknown("is merged with settings that are not known")
    if not is_table(base) or not is_table(other):
        return other
    return {**base, **{key: merged(base[key], item) if key in base else item for key, item in other.items()}}


def steps_of(path: str) -> list[str]:
    return [step for step in path.replace("[", ".").replace("]", "").split(".") if step]


def node_of(value: Any, parent: Any = None) -> Any:
    """A container for what is one, and otherwise `value`."""
    if is_constant(value) or is_unknown(value):
        return value
    if isinstance(value, (dict, DictConfig)) or (is_dataclass(value) and not isinstance(value, Container)):
        return DictConfig(value, parent=parent)
    return ListConfig(value, parent=parent) if isinstance(value, (list, tuple)) else value


class Container:
    _content_: Any
    _parent_: Any

    def _root_(self) -> Any:
        return self if self._parent_ is None else self._parent_._root_()

    def _resolve_(self, value: Any, depth: int = 0) -> Any:
        if depth == 0 and proved(isinstance(value, ListConfig)):
            value._refresh_()
        if not is_constant(value) or not isinstance(value, str):
            return value
        if value == MISSING:
            return unknown("is left to the command line")
        if "${" not in value:
            return value
        found = interpolate(value, self, depth)
        return self._resolve_(found) if depth == 0 and proved(isinstance(found, ListConfig)) else found

    def _key_(self, step: str) -> Any:
        """The key or index that a step of a path names, or `None` if there is none."""
        if isinstance(self._content_, dict):
            return (
                step
                if step in self._content_
                else int(step)
                if step.isdigit() and int(step) in self._content_
                else None
            )
        return int(step) if step.lstrip("-").isdigit() and int(step) < len(self._content_) else None

    def _select_(self, path: str, default: Any, depth: int = 0) -> Any:
        node = self
        for step in steps_of(path):
            if is_unknown(node):
                return node
            key = node._key_(step) if isinstance(node, Container) else None
            if key is None:
                return default
            node = node._resolve_(node._content_[key], depth)
        return node

    def copy(self) -> Any:
        return node_of(self, self._parent_)


class DictConfig(Container, MutableMapping[Any, Any]):
    def __init__(self, content: Any, key: Any = None, parent: Any = None, **_: Any) -> None:
        entries = content if is_unknown(content) or isinstance(content, dict) else plain(content)
        object.__setattr__(self, "_parent_", parent)
        object.__setattr__(self, "_content_", {key: node_of(value, self) for key, value in entries.items()})

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name not in self._content_:
            raise AttributeError(name)
        return self._resolve_(self._content_[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def __delattr__(self, name: str) -> None:
        del self[name]

    def __getitem__(self, key: Any) -> Any:
        return self._resolve_(self._content_[key])

    def __setitem__(self, key: Any, value: Any) -> None:
        self._content_[key] = node_of(value, self)

    def __delitem__(self, key: Any) -> None:
        del self._content_[key]

    def __len__(self) -> int:
        return len(self._content_)

    def __iter__(self) -> Iterator[Any]:
        return iter(list(self._content_))

    def __contains__(self, key: Any) -> bool:
        return key in self._content_ and not is_missing(self._content_[key])

    def get(self, key: Any, default_value: Any = None) -> Any:
        return self[key] if key in self._content_ else default_value

    def pop(self, key: Any, default: Any = None) -> Any:
        return self._resolve_(self._content_.pop(key, default))

    def setdefault(self, key: Any, default: Any = None) -> Any:
        if key not in self:
            self[key] = default
        return self[key]

    def update(self, other: Any = (), /, **named: Any) -> None:  # type: ignore[override]
        for key, value in dict(other, **named).items():
            self[key] = value

    def merge_with(self, *others: Any) -> None:
        whole = plain(self)
        for other in others:
            whole = merged(whole, plain(other))
        self.__init__(whole, parent=self._parent_)  # type: ignore[misc]


def _changing(method: str) -> Any:
    def change(self: "ListConfig", *args: Any) -> Any:
        result = getattr(self._content_, method)(*args)
        self._content_ = [each if isinstance(each, Container) else node_of(each, self) for each in self._content_]
        self._refresh_()
        return result

    return change


class ListConfig(Container, list):
    """Unlike the real one it is a `list`, of its items' values, so that every operator can read it as sizes."""

    def __init__(self, content: Any, key: Any = None, parent: Any = None, **_: Any) -> None:
        items = plain(content) if not is_unknown(content) and isinstance(content, Container) else content
        self._parent_ = parent
        self._content_ = [node_of(item, self) for item in items]
        # What an interpolation names may not be built yet. Reading the list from its parent fills it in.
        self._show_([unknown() if is_interpolation(item) or is_missing(item) else item for item in self._content_])

    def _show_(self, values: list[Any]) -> None:
        list.clear(self)
        list.extend(self, values)

    def _refresh_(self) -> None:
        self._show_([self._resolve_(item) for item in self._content_])

    def __eq__(self, other: Any) -> bool:
        return list(self) == (list(other) if isinstance(other, (tuple, list)) else other)

    __setitem__ = _changing("__setitem__")
    __delitem__ = _changing("__delitem__")
    insert = _changing("insert")
    append = _changing("append")
    extend = _changing("extend")
    pop = _changing("pop")
    remove = _changing("remove")
    reverse = _changing("reverse")

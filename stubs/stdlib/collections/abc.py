"""Abstract classes, which `isinstance` knows by name."""

from tenon import form

Callable = form("Callable")
Collection = form("Collection")
Container = form("Container")
Generator = form("Generator")
Hashable = form("Hashable")
Iterable = form("Iterable")
Iterator = form("Iterator")
Mapping = form("Mapping")
MutableMapping = form("MutableMapping")
MutableSequence = form("MutableSequence")
Sequence = form("Sequence")
Sized = form("Sized")


class _MappingMixin:
    """What a class gets by extending `Mapping` or `MutableMapping`."""

    __mapping__ = True

    def __getitem__(self, key: object) -> object: ...

    def __setitem__(self, key: object, value: object) -> None: ...

    def __delitem__(self, key: object) -> None: ...

    def keys(self) -> list[object]:
        return list(self)  # type: ignore[call-overload]

    def values(self) -> list[object]:
        return [self[key] for key in self.keys()]

    def items(self) -> list[tuple[object, object]]:
        return [(key, self[key]) for key in self.keys()]

    def get(self, key: object, default: object = None) -> object:
        try:
            return self[key]
        except KeyError:
            return default

    def __contains__(self, key: object) -> bool:
        try:
            self[key]
        except KeyError:
            return False
        return True

    def update(self, other: object = (), /, **named: object) -> None:
        for key, value in dict(other, **named).items():  # type: ignore[call-overload]
            self[key] = value

    def setdefault(self, key: object, default: object = None) -> object:
        if key in self:
            return self[key]
        self[key] = default
        return default

    def pop(self, key: object, *default: object) -> object:
        if default and key not in self:
            return default[0]
        value = self[key]
        del self[key]
        return value

    def popitem(self) -> tuple[object, object]:
        for key in self.keys():
            return key, self.pop(key)
        raise KeyError

    def clear(self) -> None:
        for key in self.keys():
            del self[key]

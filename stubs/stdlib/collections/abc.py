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


class _IteratorMixin:
    """What a class gets by extending `Iterator`."""

    def __iter__(self) -> object:
        return self


class _SequenceMixin:
    """What a class gets by extending `Sequence`. Loops and `in` need only its own `__getitem__`."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: int) -> object: ...

    def _items_(self) -> list[object]:
        return [self[index] for index in range(len(self))]

    def index(self, value: object, *bounds: int) -> int:
        return self._items_().index(value, *bounds)

    def count(self, value: object) -> int:
        return self._items_().count(value)


class _MutableSequenceMixin(_SequenceMixin):
    """What a class gets by extending `MutableSequence`."""

    def __setitem__(self, index: int, value: object) -> None: ...

    def __delitem__(self, index: int) -> None: ...

    def insert(self, index: int, value: object) -> None: ...

    def append(self, value: object) -> None:
        self.insert(len(self), value)

    def extend(self, values: list[object]) -> None:
        for value in list(values):
            self.append(value)

    def __iadd__(self, values: list[object]) -> "_MutableSequenceMixin":
        self.extend(values)
        return self

    def pop(self, index: int = -1) -> object:
        value = self[index]
        del self[index]
        return value

    def remove(self, value: object) -> None:
        del self[self.index(value)]

    def clear(self) -> None:
        for _ in range(len(self)):
            self.pop()

    def reverse(self) -> None:
        for index, value in enumerate(self._items_()[::-1]):
            self[index] = value

"""Containers, built on `dict` and `list`."""

from collections.abc import MutableMapping, MutableSequence
from typing import Any

from _rules.constants import are_constants
from tenon import duplicate, forget, is_constant, make_namedtuple, proved, unknown

namedtuple = make_namedtuple


class OrderedDict(dict):
    def move_to_end(self, key: Any, last: bool = True) -> None:
        moved = {key: self.pop(key)}
        items = {**self, **moved} if last else {**moved, **self}
        self.clear()
        self.update(items)

    def popitem(self, last: bool = True) -> tuple[Any, Any]:
        key = list(self)[-1 if last else 0]
        return key, self.pop(key)

    def copy(self) -> "OrderedDict":
        return OrderedDict(self)


class defaultdict(dict):
    def __init__(self, default_factory: Any = None, /, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.default_factory = default_factory

    def __missing__(self, key: Any) -> Any:
        if self.default_factory is None:
            raise KeyError(key)
        value = self[key] = self.default_factory()
        return value

    def copy(self) -> "defaultdict":
        return defaultdict(self.default_factory, self)


class Counter(dict):
    def __init__(self, iterable: Any = (), /, **counts: int) -> None:
        super().__init__()
        self.update(iterable, **counts)

    def __missing__(self, key: Any) -> int:
        return 0

    def _tally(self, source: Any, sign: int) -> None:
        if source is None:
            return
        pairs = list(source.items()) if proved(isinstance(source, dict)) else [(key, 1) for key in source]
        if not is_constant(len(pairs)) or not all(is_constant(key) for key, _ in pairs):
            forget(self)
            return
        for key, count in pairs:
            self[key] = self.get(key, 0) + sign * count

    def update(self, iterable: Any = (), /, **counts: int) -> None:  # type: ignore[override]
        self._tally(iterable, 1)
        self._tally(counts, 1)

    def subtract(self, iterable: Any = (), /, **counts: int) -> None:
        self._tally(iterable, -1)
        self._tally(counts, -1)

    def total(self) -> int:
        return sum(self.values())

    def most_common(self, n: int | None = None) -> list[tuple[Any, int]]:
        return sorted(self.items(), key=lambda pair: -pair[1])[:n]

    def copy(self) -> "Counter":
        return Counter(self)

    def elements(self) -> Any:
        return iter([key for key, count in self.items() for _ in range(count)])

    def _combined(self, other: Any, combine: Any) -> Any:
        if not proved(isinstance(other, Counter)) or not are_constants(list(self.items()), list(other.items())):
            return unknown()
        counts = {key: combine(self[key], other[key]) for key in {**self, **other}}
        return Counter({key: count for key, count in counts.items() if count > 0})

    def __add__(self, other: Any) -> Any:
        return self._combined(other, lambda a, b: a + b)

    def __sub__(self, other: Any) -> Any:
        return self._combined(other, lambda a, b: a - b)

    def __or__(self, other: Any) -> Any:
        return self._combined(other, max)

    def __and__(self, other: Any) -> Any:
        return self._combined(other, min)

    def _become(self, other: Any) -> "Counter":
        self.clear()
        self.update(other)
        return self

    def __iadd__(self, other: Any) -> Any:
        return self._become(self + other)

    def __isub__(self, other: Any) -> Any:
        return self._become(self - other)

    def __ior__(self, other: Any) -> Any:
        return self._become(self | other)

    def __iand__(self, other: Any) -> Any:
        return self._become(self & other)


class deque(MutableSequence):
    """Its items are the last `maxlen` of a list. A loop that only appends to a list keeps them known, so the old ones
    are dropped at once only while their number is a constant."""

    def __init__(self, iterable: Any = (), maxlen: int | None = None) -> None:
        self._added_: list[Any] = []
        self.maxlen = maxlen
        self.extend(iterable)

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def _items_(self) -> list[Any]:
        dropped = len(self._added_) - len(self)
        return self._added_ if proved(dropped == 0) else self._added_[dropped:]

    def _trimmed_(self) -> list[Any]:
        if not proved(len(self._added_) == len(self)):
            self._added_[:] = self._items_()
        return self._added_

    def __len__(self) -> int:
        return len(self._added_) if self.maxlen is None else min(len(self._added_), self.maxlen)

    def __iter__(self) -> Any:
        return iter(self._items_())

    def __reversed__(self) -> Any:
        return reversed(self._items_())

    def __contains__(self, item: Any) -> bool:
        return item in self._items_()

    def __getitem__(self, index: Any) -> Any:
        return self._items_()[index]

    def __setitem__(self, index: Any, item: Any) -> None:
        self._trimmed_()[index] = item

    def __delitem__(self, index: Any) -> None:
        del self._trimmed_()[index]

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, deque) and self._items_() == other._items_()

    def __add__(self, other: Any) -> "deque":
        return deque([*self, *other], self.maxlen)

    def __mul__(self, count: int) -> "deque":
        return deque(self._items_() * count, self.maxlen)

    __rmul__ = __mul__

    def __imul__(self, count: int) -> "deque":
        self._added_[:] = list(self * count)
        return self

    def append(self, item: Any, /) -> None:
        self._added_.append(item)
        if is_constant(len(self._added_)) and is_constant(self.maxlen):
            self._trimmed_()

    def extend(self, iterable: Any, /) -> None:
        self._added_.extend(list(iterable))
        if is_constant(len(self._added_)) and is_constant(self.maxlen):
            self._trimmed_()

    def insert(self, index: int, item: Any, /) -> None:
        if self.maxlen is not None and len(self) == self.maxlen:
            raise IndexError
        self._trimmed_().insert(index, item)

    def appendleft(self, item: Any, /) -> None:
        self.extendleft([item])

    def extendleft(self, iterable: Any, /) -> None:
        self._added_[:] = (list(iterable)[::-1] + self._items_())[: self.maxlen]

    def pop(self) -> Any:  # type: ignore[override]
        return self._trimmed_().pop()

    def popleft(self) -> Any:
        return self._trimmed_().pop(0)

    def clear(self) -> None:
        self._added_.clear()

    def reverse(self) -> None:
        self._trimmed_().reverse()

    def rotate(self, n: int = 1, /) -> None:
        items, cut = self._items_(), -n % max(len(self), 1)
        self._added_[:] = items[cut:] + items[:cut]

    def copy(self) -> "deque":
        return deque(self, self.maxlen)

    __copy__ = copy
    _plain_ = _items_


class UserDict(MutableMapping):
    def __init__(self, dict: Any = None, /, **kwargs: Any) -> None:
        self.data: Any = {}
        self.update(() if dict is None else dict, **kwargs)

    def __getitem__(self, key: Any) -> Any:
        if hasattr(self, "__missing__") and key not in self.data:
            return self.__missing__(key)
        return self.data[key]

    def __setitem__(self, key: Any, item: Any) -> None:
        self.data[key] = item

    def __delitem__(self, key: Any) -> None:
        del self.data[key]

    def __contains__(self, key: Any) -> bool:
        return key in self.data

    def __iter__(self) -> Any:
        return iter(self.data)

    def __len__(self) -> int:
        return len(self.data)

    def __or__(self, other: Any) -> Any:
        return type(self)({**self.data, **other})

    def copy(self) -> Any:
        twin = duplicate(self, False)
        twin.data = dict(self.data)
        return twin

    @classmethod
    def fromkeys(cls, iterable: Any, value: Any = None) -> Any:
        return cls(dict.fromkeys(iterable, value))


class ChainMap(MutableMapping):
    def __init__(self, *maps: Any) -> None:
        self.maps = list(maps) or [{}]

    def _merged(self) -> dict[Any, Any]:
        return {key: value for layer in reversed(self.maps) for key, value in layer.items()}

    def __getitem__(self, key: Any) -> Any:
        return self._merged()[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self.maps[0][key] = value

    def __delitem__(self, key: Any) -> None:
        del self.maps[0][key]

    def __contains__(self, key: Any) -> bool:
        return key in self._merged()

    def __iter__(self) -> Any:
        return iter(self._merged())

    def __len__(self) -> int:
        return len(self._merged())

    def get(self, key: Any, default: Any = None) -> Any:
        return self._merged().get(key, default)

    def pop(self, key: Any, *default: Any) -> Any:  # type: ignore[override]
        return self.maps[0].pop(key, *default)

    def popitem(self) -> Any:
        return self.maps[0].popitem()

    def clear(self) -> None:
        self.maps[0].clear()

    def copy(self) -> "ChainMap":
        return ChainMap(self.maps[0].copy(), *self.maps[1:])

    @classmethod
    def fromkeys(cls, iterable: Any, value: Any = None) -> Any:
        return cls(dict.fromkeys(iterable, value))

    @property
    def parents(self) -> "ChainMap":
        return ChainMap(*self.maps[1:])

    def new_child(self, m: Any = None) -> "ChainMap":
        return ChainMap({} if m is None else m, *self.maps)

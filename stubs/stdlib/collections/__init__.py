"""Containers, built on `dict` and `list`."""

from collections.abc import MutableMapping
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


class deque(list):
    def __init__(self, iterable: Any = (), maxlen: int | None = None) -> None:
        super().__init__(iterable)
        self.maxlen = maxlen
        self._drop_oldest()

    def _drop_oldest(self) -> None:
        if self.maxlen is not None and not proved(len(self) <= self.maxlen):
            self[:] = self[max(len(self) - self.maxlen, 0) :]

    def append(self, item: Any, /) -> None:
        super().append(item)
        self._drop_oldest()

    def extend(self, iterable: Any, /) -> None:
        super().extend(iterable)
        self._drop_oldest()

    def appendleft(self, item: Any, /) -> None:
        self.extendleft([item])

    def extendleft(self, iterable: Any, /) -> None:
        self[:] = (list(iterable)[::-1] + list(self))[: self.maxlen]

    def popleft(self) -> Any:
        return super().pop(0)

    def rotate(self, n: int = 1, /) -> None:
        cut = -n % max(len(self), 1)
        self[:] = self[cut:] + self[:cut]

    def copy(self) -> "deque":
        return deque(self, self.maxlen)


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

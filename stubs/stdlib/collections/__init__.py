"""Containers, built on `dict` and `list`."""

from typing import Any

from tenon import forget, is_constant, make_namedtuple, proved, unknown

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

    def __or__(self, other: Any) -> Any:
        return unknown()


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


class ChainMap:
    def __init__(self, *maps: Any) -> None:
        self.maps = list(maps) or [{}]

    def _merged(self) -> dict[Any, Any]:
        return {key: value for layer in reversed(self.maps) for key, value in layer.items()}

    def __getitem__(self, key: Any) -> Any:
        return self._merged()[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        self.maps[0][key] = value

    def __contains__(self, key: Any) -> bool:
        return key in self._merged()

    def __iter__(self) -> Any:
        return iter(self._merged())

    def __len__(self) -> int:
        return len(self._merged())

    def get(self, key: Any, default: Any = None) -> Any:
        return self._merged().get(key, default)

    def keys(self) -> Any:
        return self._merged().keys()

    def values(self) -> Any:
        return self._merged().values()

    def items(self) -> Any:
        return self._merged().items()

    def new_child(self, m: Any = None) -> "ChainMap":
        return ChainMap({} if m is None else m, *self.maps)

"""Iterators. The finite ones are worked out at once; an endless one is a rule for the item at each position."""

from builtins import _is_generator, _step  # type: ignore[attr-defined]
from collections.abc import Callable, Iterator
from operator import add
from typing import Any

from tenon import proved


class _Endless:
    def __init__(self, item: Callable[[int], Any]) -> None:
        self.item = item
        self.position = 0

    def __iter__(self) -> "_Endless":
        return self

    def __next__(self) -> Any:
        self.position += 1
        return self.item(self.position - 1)


def count(start: Any = 0, step: Any = 1) -> Iterator[Any]:
    return _Endless(lambda index: start + index * step)


def repeat(object: Any, times: int | None = None) -> Iterator[Any]:
    return _Endless(lambda _: object) if times is None else iter([object] * times)


def cycle(iterable: Any, /) -> Iterator[Any]:
    items = list(iterable)
    return _Endless(lambda index: items[index % len(items)])


class _Chain:
    def __call__(self, *iterables: Any) -> Iterator[Any]:
        if proved(len(iterables) > 0) and proved(isinstance(iterables[-1], _Endless)):
            head, tail = list(self.from_iterable(iterables[:-1])), iterables[-1]
            offset = tail.position - len(head)
            return _Endless(lambda index: head[index] if index < len(head) else tail.item(index + offset))
        return self.from_iterable(iterables)

    def from_iterable(self, iterables: Any, /) -> Iterator[Any]:
        items: list[Any] = []
        for iterable in iterables:
            items.extend(iterable)
        return iter(items)


chain = _Chain()


def _window(generator: Any, start: int, stop: int | None, step: int) -> Iterator[Any]:
    if stop is None:
        for position, item in enumerate(generator):
            if position >= start and (position - start) % step == 0:
                yield item
        return
    for position in range(max(start, stop)):
        has_yielded, item = _step(generator, None, None)
        if not has_yielded:
            return
        if position >= start and (position - start) % step == 0:
            yield item


def islice(iterable: Any, /, *bounds: Any) -> Iterator[Any]:
    window = slice(*bounds)
    if _is_generator(iterable):
        return _window(iterable, window.start or 0, window.stop, window.step or 1)
    if window.stop is not None and proved(hasattr(iterable, "__next__")):
        # Takes no more than it gives, so that the rest of an iterator is still there afterwards.
        return iter([item for _, item in zip(range(window.stop), iterable)][window])
    if proved(isinstance(iterable, _Endless)):
        first, step = iterable.position + (window.start or 0), window.step or 1
        return _Endless(lambda index: iterable.item(first + index * step))
    return iter(list(iterable)[window])


def accumulate(iterable: Any, func: Any = None, *, initial: Any = None) -> Iterator[Any]:
    combine = add if func is None else func
    items = list(iterable) if initial is None else [initial, *iterable]
    totals = items[:1]
    for item in items[1:]:
        totals.append(combine(totals[-1], item))
    return iter(totals)


def pairwise(iterable: Any, /) -> Iterator[Any]:
    items = list(iterable)
    return zip(items[:-1], items[1:])


def batched(iterable: Any, n: int, *, strict: bool = False) -> Iterator[Any]:
    items = list(iterable)
    return iter([tuple(items[start : start + n]) for start in range(0, len(items), n)])


def tee(iterable: Any, n: int = 2, /) -> tuple[Iterator[Any], ...]:
    items = list(iterable)
    return tuple(iter(items) for _ in range(n))


def starmap(function: Any, iterable: Any, /) -> Iterator[Any]:
    return iter([function(*arguments) for arguments in iterable])


def compress(data: Any, selectors: Any) -> Iterator[Any]:
    return iter([item for item, selected in zip(data, selectors) if selected])


def filterfalse(function: Any, iterable: Any, /) -> Iterator[Any]:
    return iter([item for item in iterable if not (function or bool)(item)])


def takewhile(predicate: Any, iterable: Any, /) -> Iterator[Any]:
    items = []
    for item in iterable:
        if not predicate(item):
            break
        items.append(item)
    return iter(items)


def dropwhile(predicate: Any, iterable: Any, /) -> Iterator[Any]:
    items = list(iterable)
    return iter(items[len(list(takewhile(predicate, items))) :])


def groupby(iterable: Any, key: Any = None) -> Iterator[Any]:
    groups: list[Any] = []
    for item in iterable:
        label = item if key is None else key(item)
        if groups and groups[-1][0] == label:
            groups[-1][1].append(item)
        else:
            groups.append((label, [item]))
    return iter([(label, iter(members)) for label, members in groups])


def zip_longest(*iterables: Any, fillvalue: Any = None) -> Iterator[Any]:
    columns = [list(iterable) for iterable in iterables]
    longest = max([0, *map(len, columns)])
    return zip(*[column + [fillvalue] * (longest - len(column)) for column in columns])


def product(*iterables: Any, repeat: int = 1) -> Iterator[Any]:
    rows: list[Any] = [()]
    for pool in [list(iterable) for iterable in iterables] * repeat:
        rows = [(*row, item) for row in rows for item in pool]
    return iter(rows)


def _selections(items: list[Any], size: int, options: Callable[[Any], Any]) -> Iterator[Any]:
    """Every way to pick `size` items, where `options` gives the positions that may follow those picked so far."""
    rows: list[Any] = [()]
    for _ in range(size):
        rows = [(*row, position) for row in rows for position in options(row)]
    return iter([tuple(items[position] for position in row) for row in rows])


def combinations(iterable: Any, r: int) -> Iterator[Any]:
    items = list(iterable)
    return _selections(items, r, lambda row: range(row[-1] + 1 if row else 0, len(items)))


def combinations_with_replacement(iterable: Any, r: int) -> Iterator[Any]:
    items = list(iterable)
    return _selections(items, r, lambda row: range(row[-1] if row else 0, len(items)))


def permutations(iterable: Any, r: int | None = None) -> Iterator[Any]:
    items = list(iterable)
    size = len(items) if r is None else r
    return _selections(items, size, lambda row: [position for position in range(len(items)) if position not in row])

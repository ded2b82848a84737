"""How samples are cut into batches."""

from collections.abc import Callable, Iterator
from typing import Any

from tenon import assume, fresh, is_constant, proved, repeated


def batch_count(samples: int, batch_size: int, drop_last: bool) -> int:
    return (samples if drop_last else samples + batch_size - 1) // batch_size


def batches(samples: int, batch_size: int, drop_last: bool, make: Callable[[int], Any]) -> Iterator[Any]:
    """`make(size)` for each batch. Where it is not known whether the last is short, every size is symbolic."""
    full, rest = samples // batch_size, samples % batch_size
    if proved(drop_last or rest == 0):
        return iter(repeated(full, lambda _: make(batch_size)))
    if is_constant(rest) and proved(not drop_last):
        return iter(repeated(full, lambda _: make(batch_size)) + [make(rest)])

    def any_batch(_: int) -> Any:
        size = fresh("batch", 1)
        assume(size <= batch_size)
        return make(size)

    return iter(repeated(batch_count(samples, batch_size, drop_last), any_batch))

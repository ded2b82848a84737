"""Samplers. Only the number of indices that they give is known."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from tenon import fresh, repeated

from ._batches import batch_count, batches

_T_co = TypeVar("_T_co", covariant=True)


class Sampler(Generic[_T_co]):
    def __init__(self, data_source: Any = None) -> None:
        pass


class _Counted(Sampler[int]):
    num_samples: int

    def __iter__(self) -> Iterator[int]:
        return iter(repeated(self.num_samples, lambda _: fresh("index")))

    def __len__(self) -> int:
        return self.num_samples


class SequentialSampler(_Counted):
    def __init__(self, data_source: Any) -> None:
        self.data_source = data_source

    @property
    def num_samples(self) -> int:  # type: ignore[override]
        return len(self.data_source)


class RandomSampler(_Counted):
    def __init__(
        self, data_source: Any, replacement: Any = False, num_samples: int | None = None, generator: Any = None
    ) -> None:
        self.data_source = data_source
        self.num_samples = len(data_source) if num_samples is None else num_samples


class SubsetRandomSampler(_Counted):
    def __init__(self, indices: Any, generator: Any = None) -> None:
        self.indices = indices
        self.num_samples = len(indices)


class WeightedRandomSampler(_Counted):
    def __init__(self, weights: Any, num_samples: int, replacement: Any = True, generator: Any = None) -> None:
        self.num_samples = num_samples


class BatchSampler(Sampler[list[int]]):
    def __init__(self, sampler: Any, batch_size: int, drop_last: bool) -> None:
        self.sampler = sampler
        self.batch_size = batch_size
        self.drop_last = drop_last

    def __iter__(self) -> Iterator[list[int]]:
        return batches(
            len(self.sampler), self.batch_size, self.drop_last, lambda size: repeated(size, lambda _: fresh("index"))
        )

    def __len__(self) -> int:
        return batch_count(len(self.sampler), self.batch_size, self.drop_last)

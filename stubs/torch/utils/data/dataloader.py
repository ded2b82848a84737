"""The loader. One sample, at an index that is not known, stands for all."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from _rules.axes import are_constant
from numpy import ndarray
from tenon import as_int, assume, fail, fresh, is_constant, is_unknown, proved, repeated, shape_of, unknown

from torch import Tensor
from torch._contents import holding

from ._batches import batch_count, batches
from ._collate import batch_of, default_collate, default_convert
from .dataset import Dataset, IterableDataset, some_index
from .sampler import BatchSampler, SequentialSampler, _Counted

_T_co = TypeVar("_T_co", covariant=True)


def _is_drawn(key: Any) -> bool:
    if is_unknown(key) or is_constant(key):
        return False
    return proved(isinstance(key, int) or (isinstance(key, ndarray) and key.ndim == 0))


class DataLoader(Generic[_T_co]):
    def __init__(
        self,
        dataset: Any,
        batch_size: Any = 1,
        shuffle: Any = None,
        sampler: Any = None,
        batch_sampler: Any = None,
        num_workers: int = 0,
        collate_fn: Any = None,
        pin_memory: bool = False,
        drop_last: bool = False,
        *_: Any,
        **__: Any,
    ) -> None:
        self.dataset = dataset
        self.batch_size = as_int(batch_size) if is_unknown(batch_size) else batch_size
        self.num_workers = num_workers
        self.pin_memory = pin_memory
        self.drop_last = drop_last
        self._streams_ = not is_unknown(dataset) and isinstance(dataset, IterableDataset)
        # Each worker ends a stream with a short batch of its own, so a stream's length is of no use.
        source = range(fresh("samples", 1)) if self._streams_ else dataset
        self.sampler = SequentialSampler(source) if sampler is None else sampler
        self._batch_sampler_ = batch_sampler
        self._collate_fn = collate_fn

    @property
    def _samples_(self) -> int:
        return len(self.sampler)

    @property
    def batch_sampler(self) -> Any:
        if self._batch_sampler_ is None and self.batch_size is not None:
            return BatchSampler(self.sampler, self.batch_size, self.drop_last)
        return self._batch_sampler_

    @property
    def collate_fn(self) -> Any:
        return default_collate if self._collate_fn is None else self._collate_fn

    @collate_fn.setter
    def collate_fn(self, function: Any) -> None:
        self._collate_fn = function

    def _sample_(self) -> Any:
        if self._streams_:
            samples = list(self.dataset)
            return samples[some_index(len(samples))]
        # A sampler may give keys of any kind, such as lists of indices.
        if is_unknown(self.sampler) or isinstance(self.sampler, _Counted):
            return self.dataset[some_index(len(self.dataset))]
        # One that draws at random may never end.
        first = next(iter(self.sampler), None)
        if _is_drawn(first):
            return self.dataset[fresh("index")]
        keys = list(self.sampler)
        return self.dataset[keys[some_index(len(keys))]]

    def _refuse_ragged_(self, sample: Any, size: int) -> None:
        """Refuse a data set of which no two samples have the same shape, such as `torch.zeros(index + 1)`."""
        if is_unknown(sample) or not proved(isinstance(sample, Tensor)) or are_constant(sample.shape):
            return
        if not self._streams_ and proved(type(self.sampler) is SequentialSampler and size > 1):
            first = some_index(len(self.dataset))
            second = some_index(len(self.dataset))
            assume(first < second)
            one, other = shape_of(self.dataset[first]), shape_of(self.dataset[second])
            if proved(one != other):
                fail("stacks samples of one shape, but theirs changes with the index: pad them in a `collate_fn`")

    def _with_classes_(self, batch: Any) -> Any:
        """Every class of a whole data set turns up in some batch."""
        is_whole = not is_unknown(self.dataset) and proved(isinstance(self.dataset, Dataset))
        count: Any = (
            self.dataset._class_count_() if is_whole and proved(type(self.sampler) is SequentialSampler) else None
        )
        return [batch[0], holding(batch[1], "drawn", count - 1)] if proved(count is not None) else batch

    def _batch_(self, size: int) -> Any:
        if hasattr(self.dataset, "__getitems__") and not is_unknown(self.dataset):
            return unknown("fetches whole batches at run time")
        if self._collate_fn is None:
            sample = self._sample_()
            self._refuse_ragged_(sample, size)
            return self._with_classes_(batch_of(sample, size))
        return self._collate_fn(repeated(size, lambda _: self._sample_()))

    def __iter__(self) -> Iterator[Any]:
        if self._batch_sampler_ is not None:
            return iter([self._batch_(len(indices)) for indices in self._batch_sampler_])
        if self.batch_size is None:
            convert = default_convert if self._collate_fn is None else self._collate_fn
            return iter(repeated(self._samples_, lambda _: convert(self._sample_())))
        return batches(self._samples_, self.batch_size, self.drop_last, self._batch_)

    def __len__(self) -> int:
        if self._batch_sampler_ is not None:
            return len(self._batch_sampler_)
        if self.batch_size is None:
            return self._samples_
        return batch_count(self._samples_, self.batch_size, self.drop_last)

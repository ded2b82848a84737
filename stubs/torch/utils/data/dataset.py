"""Data sets, and ways to split and join them."""

import math
from collections.abc import Iterator
from typing import Any, Generic, TypeVar

from _rules.axes import require_min_rank
from tenon import as_int, as_tensor, assume, fail, fresh, is_constant, is_unknown, proved, repeated, require, unknown

from torch._arguments import require_tensor

_T_co = TypeVar("_T_co", covariant=True)


def some_index(length: int) -> int:
    """Any position among `length` samples."""
    index = fresh("index")
    assume(index < length)
    return index


class Dataset(Generic[_T_co]):
    def __getitem__(self, index: Any) -> Any:
        return unknown("is left to subclasses")

    def __add__(self, other: Any) -> Any:
        return ConcatDataset([self, other])

    def _class_count_(self) -> Any:
        """Where samples are pairs of an input and a label, how many labels from 0 up are known to occur."""


class IterableDataset(Dataset[_T_co]):
    def __add__(self, other: Any) -> Any:
        return ChainDataset([self, other])


class TensorDataset(Dataset[Any]):
    def __init__(self, *tensors: Any) -> None:
        self.tensors = tuple([as_tensor(each) for each in tensors])
        first = self.tensors[0]
        for other in self.tensors:
            require_tensor(other)
            require_min_rank(other, 1)
            message = "takes tensors with as many samples, but {} has shape {} and {} has shape {}"
            require(other.shape[0] == first.shape[0], message, first, first.shape, other, other.shape)

    def __getitem__(self, index: Any) -> Any:
        return tuple([each[index] for each in self.tensors])

    def __len__(self) -> int:
        return self.tensors[0].shape[0]


class StackDataset(Dataset[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        self.datasets: Any = args or kwargs
        self._length_ = len([*args, *kwargs.values()][0])

    def __getitem__(self, index: Any) -> Any:
        if isinstance(self.datasets, dict):
            return {name: dataset[index] for name, dataset in self.datasets.items()}
        return tuple([dataset[index] for dataset in self.datasets])

    def __len__(self) -> int:
        return self._length_


class ConcatDataset(Dataset[Any]):
    def __init__(self, datasets: Any) -> None:
        self.datasets = list(datasets)

    def __getitem__(self, idx: Any) -> Any:
        part = self.datasets[some_index(len(self.datasets))]
        return part[some_index(len(part))]

    def __len__(self) -> int:
        return sum([len(dataset) for dataset in self.datasets])


class ChainDataset(IterableDataset[Any]):
    def __init__(self, datasets: Any) -> None:
        self.datasets = list(datasets)

    def __iter__(self) -> Iterator[Any]:
        return iter([sample for dataset in self.datasets for sample in dataset])


class Subset(Dataset[Any]):
    _is_random_ = False

    def __init__(self, dataset: Any, indices: Any) -> None:
        self.dataset = dataset
        self.indices = indices

    def __getitem__(self, idx: Any) -> Any:
        if proved(isinstance(idx, int)):
            return self.dataset[some_index(len(self.dataset))]
        return self.dataset[self.indices[idx]]

    def __len__(self) -> int:
        return len(self.indices)

    def _class_count_(self) -> Any:
        is_fair = self._is_random_ and not is_unknown(self.dataset) and proved(isinstance(self.dataset, Dataset))
        return self.dataset._class_count_() if is_fair and proved(type(self) is Subset) else None


def _shares(total: int, fractions: list[float]) -> list[int]:
    if not is_constant(total) or not all(is_constant(fraction) for fraction in fractions):
        return [fresh("samples") for _ in fractions]
    sizes = [math.floor(total * fraction) for fraction in fractions]
    spare = total - sum(sizes)
    return [size + (1 if position < spare else 0) for position, size in enumerate(sizes)]


def random_split(dataset: Any, lengths: Any, generator: Any = None) -> list[Subset]:
    total, lengths = len(dataset), list(lengths)
    if all(proved(isinstance(length, int)) for length in lengths):
        message = "splits {} samples into parts that add up to {}"
        if proved(sum(lengths) != total and sum(lengths) != 1):
            fail(message, total, sum(lengths), code="invalid-argument")
    else:
        lengths = _shares(total, lengths)
    parts = [Subset(dataset, repeated(as_int(length), lambda _: some_index(total))) for length in lengths]
    for part in parts:
        part._is_random_ = True
    return parts

"""Containers and shuffling."""

from typing import Any

from _rules.partial import Partial
from numpy.random import RandomState as _RandomState
from tenon import as_int, forget, is_constant, is_unknown, proved, unknown, unknown_of

from .. import _data


class Bunch(Partial):
    def __init__(self, **items: Any) -> None:
        for name, value in items.items():
            setattr(self, name, value)

    def __getitem__(self, name: Any) -> Any:
        return getattr(self, name) if is_constant(name) else unknown()

    def __setitem__(self, name: Any, value: Any) -> None:
        setattr(self, name, value)

    def __contains__(self, name: Any) -> bool:
        return unknown_of(bool)

    def __iter__(self) -> Any:
        return iter(unknown())

    def update(self, *_: Any, **__: Any) -> None:
        forget(self)


def shuffle(*arrays: Any, n_samples: Any = None, **_: Any) -> Any:
    if not is_constant(len(arrays)) or not arrays:
        return unknown()
    _data.require_paired(*arrays)
    count = _data.count_of(arrays[0]) if n_samples is None else as_int(n_samples)
    results = [_data.take(data, count) for data in arrays]
    return results[0] if len(results) == 1 else results


resample = shuffle


def check_random_state(seed: Any) -> Any:
    return _RandomState()

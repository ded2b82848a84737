"""What an observation or an action may be."""

from collections.abc import Iterator
from typing import Any, Generic, TypeVar

import numpy as np
from _rules.partial import Partial
from tenon import array, as_int, as_shape, assume, fresh, is_unknown, proved, shape_of, unknown, unknown_of
from torch._inert import nothing, some_bool

_T = TypeVar("_T")


class Space(Partial, Generic[_T]):
    __stable__ = True

    def __init__(self, shape: Any = None, dtype: Any = None, seed: Any = None) -> None:
        self._shape = None if shape is None else tuple(shape)
        self.dtype = None if dtype is None else np.dtype(dtype)

    @property
    def shape(self) -> Any:
        return self._shape

    def sample(self, *_: Any, **__: Any) -> Any:
        return unknown("is left to subclasses")

    seed = nothing
    contains = __contains__ = __eq__ = some_bool


class _OfArrays(Space[Any]):
    def sample(self, *_: Any, **__: Any) -> Any:
        return array(self.shape, self.dtype)


class Box(_OfArrays):
    def __init__(self, low: Any, high: Any, shape: Any = None, dtype: Any = np.float32, seed: Any = None) -> None:
        if shape is None:
            bound = high if proved(isinstance(low, (int, float))) else low
            shape = (1,) if proved(isinstance(bound, (int, float))) else shape_of(bound)
        super().__init__(as_shape(shape), dtype)
        self.low = self.sample()
        self.high = self.sample()


class Discrete(Space[Any]):
    def __init__(self, n: int, seed: Any = None, start: int = 0, dtype: Any = np.int64) -> None:
        super().__init__((), dtype)
        self.n = as_int(n)
        self.start = start

    def sample(self, *_: Any, **__: Any) -> Any:
        offset = fresh()
        assume(offset < self.n)
        return self.start + offset


class MultiDiscrete(_OfArrays):
    def __init__(self, nvec: Any, dtype: Any = np.int64, seed: Any = None, start: Any = None) -> None:
        super().__init__(shape_of(nvec), dtype)
        self.nvec = np.array(nvec, dtype=dtype)
        self._counts_ = nvec

    def __len__(self) -> int:
        return self.shape[0]


class MultiBinary(_OfArrays):
    def __init__(self, n: Any, seed: Any = None) -> None:
        super().__init__(as_shape(n), np.int8)
        self.n = n


class Text(Space[str]):
    def __init__(self, *_: Any, **__: Any) -> None:
        super().__init__()

    def sample(self, *_: Any, **__: Any) -> Any:
        return unknown_of(str)


class _OfSpaces(Space[Any]):
    spaces: Any

    def __getitem__(self, key: Any) -> Any:
        return self.spaces[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self.spaces)

    def __len__(self) -> int:
        return len(self.spaces)


class Tuple(_OfSpaces):
    def __init__(self, spaces: Any, seed: Any = None) -> None:
        super().__init__()
        self.spaces = tuple(spaces)

    def sample(self, *_: Any, **__: Any) -> Any:
        return tuple([space.sample() for space in self.spaces])


class Dict(_OfSpaces):
    def __init__(self, spaces: Any = None, seed: Any = None, *, sort_keys: Any = True, **named: Any) -> None:
        super().__init__()
        given = dict(spaces or {})
        # A plain dict is sorted, and an `OrderedDict` or a list of pairs is not.
        is_sorted = sort_keys and not is_unknown(spaces) and type(spaces) is dict
        self.spaces = {**{key: given[key] for key in (sorted(given) if is_sorted else given)}, **named}

    def sample(self, *_: Any, **__: Any) -> Any:
        return {key: space.sample() for key, space in self.spaces.items()}

    def __setitem__(self, key: Any, space: Any) -> None:
        self.spaces[key] = space

    def keys(self) -> Any:
        return self.spaces.keys()

    def values(self) -> Any:
        return self.spaces.values()

    def items(self) -> Any:
        return self.spaces.items()

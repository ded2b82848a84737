"""What NumPy offers around its arrays: questions about types, and loops over indices."""

import itertools
from collections.abc import Iterator
from typing import Any

from _rules.broadcasting import broadcast_operands
from tenon import array, as_shape, dtype_name, is_unknown, proved, unknown, unknown_of

from ._dtypes import to_dtype
from ._ndarray import ndarray
from ._operands import operand


def isscalar(element: Any) -> bool:
    if is_unknown(element) or (isinstance(element, ndarray) and not proved(len(element.shape) > 0)):
        return unknown_of(bool)
    return isinstance(element, (int, float, complex, str, bytes))


class finfo:
    def __init__(self, dtype: Any) -> None:
        self.dtype = to_dtype(dtype)
        self.eps = self.max = self.min = self.tiny = self.smallest_normal = self.resolution = array((), self.dtype)


class iinfo:
    def __init__(self, int_type: Any) -> None:
        self.dtype = to_dtype(int_type)
        self.bits = 8 * array((), self.dtype).itemsize
        name = dtype_name(self.dtype)
        self.min = unknown_of(int) if name is None else 0 if name.startswith("u") else -(2 ** (self.bits - 1))
        self.max = unknown_of(int) if name is None else self.min + 2**self.bits - 1


def ndindex(*shape: Any) -> Iterator[tuple[int, ...]]:
    return itertools.product(*[range(size) for size in as_shape(shape)])


class vectorize:
    def __init__(self, pyfunc: Any, otypes: Any = None, *settings: Any, **options: Any) -> None:
        self.pyfunc = pyfunc
        self._elementwise = not (settings or "signature" in options or "excluded" in options)

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self._elementwise and not kwargs:
            if any([proved(operand(arg).size == 0) for arg in args]):
                return unknown("is given an empty array")
            one = self.pyfunc(*[operand(arg).flat[0] for arg in args])
            # A function that returns a tuple gives an array for each of its items.
            if not is_unknown(one) and proved(not isinstance(one, tuple)):
                return array(broadcast_operands(*args))
        return unknown("is given a function that may not map one element to one")


def nothing(*_: Any, **__: Any) -> None:
    """A call that changes at most the values in an array."""

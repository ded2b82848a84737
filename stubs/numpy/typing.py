"""Names for annotations."""

from ._ndarray import ndarray

NDArray = ndarray

"""Reading samples and targets, which may be arrays, tensors, tables, lists or sparse matrices."""

from typing import Any

import numpy as np
from scipy.sparse._base import Sparse as Sparse
from scipy.sparse._base import is_sparse as is_sparse
from tenon import (
    DType,
    array,
    assume,
    dtype_kind,
    dtype_name,
    dtype_named,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    like,
    proved,
    repeated,
    require,
    unknown,
)
from torch import Tensor

FLOAT64 = dtype_named("float64")
INT64 = dtype_named("int64")
UNKNOWN = dtype_named(None)


def is_table(value: Any) -> bool:
    return not is_unknown(value) and proved(hasattr(value, "iloc"))


def dense(value: Any) -> Any:
    """An array of the shape of `value`. Nothing is learned of an unknown, which may be sparse or hold text."""
    if is_sparse(value):
        return value.toarray()
    if is_unknown(value) or not (
        is_table(value) or proved(isinstance(value, (np.ndarray, Tensor, list, tuple, range)))
    ):
        return array(fresh_shape())
    if proved(isinstance(value, (list, tuple))) and not (proved(len(value) == 0) or is_constant(np.ndim(value))):
        return array((len(value), *fresh_shape()))
    return array(value.shape) if proved(isinstance(value, Tensor)) else np.asarray(value)


def count_of(value: Any) -> int:
    """The number of samples."""
    if not is_unknown(value) and proved(isinstance(value, (list, tuple, range))):
        return len(value)
    shape = dense(value).shape
    return shape[0] if proved(len(shape) >= 1) else fresh("samples", 1)


def is_known(value: Any) -> bool:
    """Whether enough is known of data to hold it to anything."""
    if is_unknown(value) or proved(value is None):
        return False
    return proved(isinstance(value, (list, tuple, range))) or proved(len(dense(value).shape) >= 1)


def classes_in(y: Any) -> int:
    return y.nunique() if is_table(y) and y.ndim == 1 else fresh("classes", 1)


def matrix(X: Any) -> Any:
    """`X` as an array of samples by features."""
    x = dense(X)
    if not is_constant(len(x.shape)):
        is_array = not is_unknown(X) and proved(isinstance(X, np.ndarray)) and proved(len(x.shape) >= 1)
        return array((count_of(X), x.shape[-1] if is_array else fresh("features", 1)), x.dtype)
    if proved(isinstance(X, (list, tuple)) and len(X) > 0 and isinstance(X[0], str)):
        # A kernel of the user's may compare texts.
        return array((len(X), fresh("features", 1)))
    require(len(x.shape) == 2, "takes samples by features, but {} has shape {}", X, x.shape)
    return x


def require_paired(first: Any, *others: Any) -> None:
    for other in others:
        if is_known(first) and is_known(other):
            ours, theirs = count_of(first), count_of(other)
            require(
                ours == theirs, "needs as many samples in both, but {} has {} and {} has {}", first, ours, other, theirs
            )


def floating(dtype: DType) -> DType:
    """What most transformers give."""
    if dtype_kind(dtype) in ("int", "bool"):
        return FLOAT64
    return dtype if dtype_name(dtype) in ("float32", "float64") else UNKNOWN


def double(*dtypes: DType) -> DType:
    """Estimators differ in whether they keep single precision, but all keep double."""
    return FLOAT64 if all(dtype_name(dtype) in ("float64", "int64") for dtype in dtypes) else UNKNOWN


def take(data: Any, count: int) -> Any:
    """Some `count` of the samples, in the same kind of container."""
    if is_unknown(data):
        return unknown("is given data of which nothing is known")
    if is_table(data):
        return data.iloc[array((count,), INT64)]
    if is_sparse(data):
        return Sparse((count, data.toarray().shape[1]), data.dtype)
    if proved(isinstance(data, (np.ndarray, Tensor))):
        return like(data, (count, *data.shape[1:]))
    if proved(isinstance(data, (list, tuple, range))) and not proved(len(data) == 0):
        return repeated(count, lambda _: data[_position(len(data))])
    return None if proved(data is None) else unknown()


def _position(count: int) -> int:
    at = fresh("index")
    assume(at < count)
    return at

"""Distances between points."""

import math
from typing import Any

import numpy as np
from tenon import (
    array,
    broadcast,
    fresh,
    is_constant,
    require,
    unknown,
    unknown_of,
)

from scipy._arrays import floating, has_rank, some_array


def _points(X: Any) -> Any:
    x = np.asarray(X)
    require(len(x.shape) == 2, "takes points by coordinates, but {} has shape {}", X, x.shape)
    return x


def _use(metric: Any) -> None:
    """A function of the user's is called in ways that are not followed."""
    if not is_constant(metric):
        unknown()(metric)


def cdist(XA: Any, XB: Any, metric: Any = "euclidean", **options: Any) -> Any:
    a, b = _points(XA), _points(XB)
    message = "needs as many coordinates in both, but {} has shape {} and {} has shape {}"
    require(a.shape[1] == b.shape[1], message, XA, a.shape, XB, b.shape)
    _use(metric)
    return array((a.shape[0], b.shape[0]), None if "out" in options else floating(a, b))


def pdist(X: Any, metric: Any = "euclidean", **options: Any) -> Any:
    x = _points(X)
    _use(metric)
    return array((x.shape[0] * (x.shape[0] - 1) // 2,), None if "out" in options else floating(x))


def squareform(X: Any, *_: Any, **__: Any) -> Any:
    x = np.asarray(X)
    if has_rank(2, x):
        require(x.shape[0] == x.shape[1], "takes a square matrix, but {} has shape {}", X, x.shape)
        return array((x.shape[0] * (x.shape[0] - 1) // 2,), x.dtype)
    if not has_rank(1, x):
        return some_array()
    side = round(math.sqrt(2 * x.shape[0] + 0.25) + 0.5) if is_constant(x.shape[0]) else fresh("points", 1)
    return array((side, side), x.dtype)


def euclidean(u: Any, v: Any, *_: Any, **__: Any) -> Any:
    """Newer versions take stacks of vectors too."""
    a, b = np.asarray(u), np.asarray(v)
    if not has_rank(1, a, b):
        return unknown()
    broadcast(a.shape, b.shape)
    return unknown_of(float)


braycurtis = canberra = chebyshev = cityblock = correlation = cosine = hamming = jaccard = euclidean
mahalanobis = minkowski = sqeuclidean = euclidean

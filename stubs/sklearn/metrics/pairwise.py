"""Distances and kernels between all pairs of samples."""

from typing import Any

from tenon import array, is_constant, proved, require, unknown

from .._data import double, is_known, matrix


def euclidean_distances(X: Any, Y: Any = None, *_: Any, **options: Any) -> Any:
    if "dense_output" in options:
        return unknown()
    x, y = matrix(X), matrix(X if proved(Y is None) else Y)
    if is_known(X) and is_known(Y):
        message = "needs as many features in both, but {} has shape {} and {} has shape {}"
        require(x.shape[1] == y.shape[1], message, X, x.shape, Y, y.shape)
    return array((x.shape[0], x.shape[0] if proved(Y is None) else y.shape[0]), double(x.dtype, y.dtype))


cosine_distances = cosine_similarity = laplacian_kernel = linear_kernel = manhattan_distances = euclidean_distances
polynomial_kernel = rbf_kernel = sigmoid_kernel = euclidean_distances


def pairwise_distances(X: Any, Y: Any = None, metric: Any = "euclidean", **_: Any) -> Any:
    """A function of the user's may take samples of any kind."""
    if is_constant(metric) and metric != "precomputed":
        return array(euclidean_distances(X, Y).shape)
    return unknown()(metric)


pairwise_kernels = pairwise_distances

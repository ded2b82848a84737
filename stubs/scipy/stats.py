"""Distributions and statistics."""

from typing import Any

import numpy as np
from _rules.partial import Partial
from tenon import (
    Shape,
    array,
    as_shape,
    broadcast,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
    unknown,
)

from scipy._arrays import FLOAT64, has_rank, some_array


def _shapes(values: Any) -> list[Shape]:
    return [np.asarray(value).shape for value in values]


def _pointwise(self: "_Distribution", *args: Any, **named: Any) -> Any:
    return array(broadcast((), *self._given_(), *_shapes([*args, *named.values()])))


class _Distribution(Partial):
    """One of a single variable. It takes `count` parameters, with `loc` and `scale`, and calling it fixes them."""

    def __init__(self, count: int, fixed: Any = ()) -> None:
        self._count_ = count
        self._fixed_ = fixed

    def _given_(self) -> Any:
        return [fresh_shape()] if is_unknown(self._fixed_) else self._fixed_

    def __call__(self, *args: Any, **named: Any) -> "_Distribution":
        return _Distribution(0, _shapes([*args, *named.values()]))

    def rvs(self, *args: Any, size: Any = None, random_state: Any = None, **named: Any) -> Any:
        if is_unknown(self._count_) or not is_constant(len(args)):
            return unknown()
        size = args[self._count_] if len(args) > self._count_ else size
        result = _pointwise(self, *args[: self._count_], **named) if proved(size is None) else np.zeros(size)
        # A single draw may be a Python number.
        return array(result.shape) if proved(len(result.shape) > 0) else unknown()

    cdf = isf = logcdf = logpdf = logpmf = logsf = mean = median = pdf = pmf = ppf = sf = std = var = _pointwise


cauchy = expon = gumbel_r = halfnorm = laplace = logistic = norm = rayleigh = uniform = _Distribution(2)
chi2 = gamma = invgamma = lognorm = pareto = skewnorm = t = triang = vonmises = weibull_min = _Distribution(3)
beta = f = loguniform = truncnorm = _Distribution(4)
bernoulli = geom = poisson = _Distribution(2)
binom = nbinom = randint = _Distribution(3)


class _MultivariateNormal(Partial):
    def __call__(self, mean: Any = None, *_: Any, **__: Any) -> "_FrozenNormal":
        return _FrozenNormal(mean)

    def pdf(self, x: Any, mean: Any = None, *_: Any, **__: Any) -> Any:
        return _FrozenNormal(mean).pdf(x)

    logpdf = pdf

    def rvs(self, mean: Any = None, cov: Any = 1, size: Any = 1, random_state: Any = None) -> Any:
        return _FrozenNormal(mean).rvs(size)


class _FrozenNormal(Partial):
    """Its results lose their axes of size 1."""

    def __init__(self, mean: Any) -> None:
        shape = np.asarray(mean).shape
        self._width_ = shape[0] if proved(len(shape) == 1 and shape[0] > 1) else None

    def pdf(self, x: Any) -> Any:
        shape, width = np.asarray(x).shape, self._width_
        if is_unknown(width) or width is None or not is_constant(len(shape)) or not shape:
            return some_array()
        message = "has {} variables, but {} has shape {}"
        require(shape[-1] == width or shape[-1] == 1, message, width, x, shape)
        return np.squeeze(array(shape[:-1], FLOAT64))

    logpdf = pdf

    def rvs(self, size: Any = 1, random_state: Any = None) -> Any:
        if is_unknown(self._width_) or self._width_ is None or not proved(size is not None):
            return some_array()
        return np.squeeze(array((*as_shape(size), self._width_), FLOAT64))


multivariate_normal = _MultivariateNormal()


class gaussian_kde(Partial):
    def __init__(self, dataset: Any, bw_method: Any = None, weights: Any = None) -> None:
        shape = np.atleast_2d(np.asarray(dataset)).shape
        if proved(len(shape) == 2):
            self.d, self.n = shape

    def evaluate(self, points: Any) -> Any:
        shape = np.atleast_2d(np.asarray(points)).shape
        is_clear = proved(len(shape) == 2) and not is_unknown(self.d) and proved(shape[0] == self.d)
        return array((shape[1] if is_clear else fresh("points", 1),))

    __call__ = pdf = logpdf = evaluate


def _is_plain(a: Any, axis: Any) -> bool:
    """Masked arrays, tables and tensors may keep their classes, and a scalar passes for a vector."""
    is_data = not is_unknown(a) and proved(isinstance(a, (np.ndarray, list, tuple)))
    return is_data and not is_unknown(axis) and proved(np.ndim(a) > 0)


def _statistic(default_axis: Any) -> Any:
    def rule(a: Any, axis: Any = default_axis, *_: Any, keepdims: bool = False, **options: Any) -> Any:
        if not _is_plain(a, axis) or "weights" in options:
            return unknown()
        return array(np.sum(np.asarray(a), axis, keepdims=keepdims).shape)

    return rule


gmean = hmean = kurtosis = median_abs_deviation = sem = skew = variation = _statistic(0)


def entropy(pk: Any, qk: Any = None, base: Any = None, axis: Any = 0, **options: Any) -> Any:
    return skew(pk, axis, **options) if proved(qk is None) or proved(np.shape(qk) == np.shape(pk)) else unknown()


def zscore(a: Any, axis: Any = 0, *_: Any, **__: Any) -> Any:
    return array(np.shape(a)) if _is_plain(a, axis) else unknown()


def rankdata(a: Any, method: Any = "average", *, axis: Any = None, nan_policy: Any = None) -> Any:
    return array((np.size(a),) if axis is None else np.shape(a)) if _is_plain(a, axis) else unknown()


def pearsonr(x: Any, y: Any, **options: Any) -> Any:
    a, b = np.asarray(x), np.asarray(y)
    if has_rank(1, a, b):
        message = "needs equal lengths, but {} has shape {} and {} has shape {}"
        require(a.shape == b.shape or a.shape == (1,) or b.shape == (1,), message, x, a.shape, y, b.shape)
    return unknown()


def spearmanr(a: Any, b: Any = None, **options: Any) -> Any:
    return pearsonr(a, b)


kendalltau = pearsonr

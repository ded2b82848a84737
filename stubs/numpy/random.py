"""Random arrays. With no `size` and scalar parameters, a draw is a Python number."""

from random import shuffle as _shuffle_list
from typing import Any

from _rules.axes import position, require_rank
from _rules.broadcasting import broadcast_operands, require_expands
from tenon import (
    DType,
    Shape,
    array,
    as_shape,
    assume,
    broadcast,
    dtype_kind,
    fail,
    fresh_shape,
    is_unknown,
    presumed,
    prod,
    proved,
    require,
    shape_of,
    unknown,
    unknown_of,
)

from numpy import random as _functions

from ._creation import zeros
from ._dtypes import FLOAT64, INT64, to_dtype
from ._operands import is_number, operand
from ._shaping import flip


def _draw(parameters: Any, size: Any, dtype: DType) -> Any:
    if proved(size is None):
        shape = broadcast_operands(0, *parameters)
        if proved(len(shape) == 0) and dtype_kind(dtype) in ("int", "float"):
            return unknown_of(int) if dtype_kind(dtype) == "int" else unknown_of(float)
        return array(shape, dtype)
    result = zeros(size, dtype)
    for parameter in parameters:
        if not is_unknown(parameter):
            require_expands(parameter, result.shape)
    return result


def _distribution(count: int, default: DType = FLOAT64) -> Any:
    """A distribution that takes `count` parameters, and then `size` and `dtype`."""

    def rule(*args: Any, size: Any = None, dtype: Any = None, out: Any = None, method: Any = None, **named: Any) -> Any:
        if not proved(out is None):
            return out
        size = args[count] if len(args) > count else size
        dtype = args[count + 1] if len(args) > count + 1 else dtype
        return _draw([*args[:count], *named.values()], size, to_dtype(dtype, default))

    return rule


random = _distribution(0)
random_sample = random
ranf = random
sample = random
standard_normal = random
standard_cauchy = random
standard_exponential = random

exponential = _distribution(1)
chisquare = exponential
pareto = exponential
power = exponential
rayleigh = exponential
standard_gamma = exponential
standard_t = exponential
weibull = exponential

normal = _distribution(2)
uniform = normal
beta = normal
f = normal
gamma = normal
gumbel = normal
laplace = normal
logistic = normal
lognormal = normal
vonmises = normal
wald = normal
triangular = _distribution(3)

poisson = _distribution(1, INT64)
geometric = poisson
logseries = poisson
zipf = poisson
binomial = _distribution(2, INT64)
negative_binomial = binomial
hypergeometric = _distribution(3, INT64)


def seed(seed: Any = None) -> None:
    pass


def shuffle(x: Any, axis: int = 0) -> None:
    if proved(isinstance(x, list)):
        _shuffle_list(x)


def rand(*sizes: int) -> Any:
    if proved(len(sizes) > 0) and proved(isinstance(sizes[0], (tuple, list))):
        fail("takes its sizes one by one, not as {}", sizes[0], code="invalid-argument")
    return _draw((), None if proved(len(sizes) == 0) else sizes, FLOAT64)


randn = rand


def randint(low: Any, high: Any = None, size: Any = None, dtype: Any = None, endpoint: bool = False) -> Any:
    if proved(high is None):
        low, high = 0, low
    # Bounds of which nothing is known are numbers nearly always.
    result = _draw(
        [bound for bound in (low, high) if not (is_unknown(bound) and presumed())], size, to_dtype(dtype, INT64)
    )
    if is_number(result) and proved(isinstance(low, int)) and proved(isinstance(high, int)):
        assume(low <= result)
        assume(result <= high if endpoint else result < high)
    return result


def _leading(size: Any) -> Shape:
    return () if proved(size is None) else as_shape(size)


def _population(a: Any) -> Any:
    """An integer stands for the numbers below it."""
    if is_number(a):
        return array((a,), INT64)
    x = operand(a)
    if proved(len(x.shape) == 0):
        return array(fresh_shape(1), INT64)
    # What has no known rank may yet be an integer.
    return x if proved(len(x.shape) > 0) else array(fresh_shape())


def _choose(x: Any, size: Any, replace: Any, p: Any, axis: int) -> Any:
    at = position(x, axis)
    count, shape = x.shape[at], _leading(size)
    if not is_unknown(p) and p is not None:
        require(shape_of(p) == (count,), "takes {} probabilities, but {} has shape {}", count, p, shape_of(p))
    if proved(not replace):
        require(prod(shape) <= count, "cannot pick {} of {} without replacement", prod(shape), count)
    return array(x.shape[:at] + shape + x.shape[at + 1 :], x.dtype)


def choice(a: Any, size: Any = None, replace: Any = True, p: Any = None) -> Any:
    x = array(fresh_shape(1)) if is_unknown(a) else _population(a)
    require_rank(x, 1)
    result = _choose(x, size, replace, p, 0)
    if not proved(size is None):
        return result
    # One pick may be a string or any other object.
    return randint(a) if is_number(a) else unknown() if dtype_kind(x.dtype) is None else result


def permutation(x: Any, axis: int = 0) -> Any:
    x = _population(x)
    position(x, axis)
    return array(x.shape, x.dtype)


def dirichlet(alpha: Any, size: Any = None) -> Any:
    alpha = operand(alpha)
    require_rank(alpha, 1)
    return array(_leading(size) + alpha.shape, FLOAT64)


def multinomial(n: Any, pvals: Any, size: Any = None) -> Any:
    shape = shape_of(pvals)
    return array(
        (*(broadcast(shape_of(n), shape[:-1]) if proved(size is None) else as_shape(size)), *shape[-1:]), INT64
    )


def multivariate_normal(mean: Any, cov: Any, size: Any = None, *_: Any, **__: Any) -> Any:
    result = dirichlet(mean, size)
    side, found = result.shape[-1], shape_of(cov)
    require(found == (side, side), "takes a covariance of shape {}, but {} has shape {}", (side, side), cov, found)
    return result


class RandomState:
    def __init__(self, seed: Any = None) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(_functions, name)


class Generator(RandomState):
    integers = staticmethod(randint)

    def choice(
        self, a: Any, size: Any = None, replace: Any = True, p: Any = None, axis: int = 0, shuffle: bool = True
    ) -> Any:
        x = _population(a)
        return choice(a, size, replace, p) if proved(len(x.shape) == 1) else _choose(x, size, replace, p, axis)

    def permuted(self, x: Any, *, axis: Any = None, out: Any = None) -> Any:
        return flip(x, axis)


def default_rng(seed: Any = None) -> Generator:
    return Generator()

"""Keys and samples. A key from `key` has no axes, and one from `PRNGKey` is a pair of integers."""

from collections.abc import Callable
from typing import Any

from _rules.axes import position, require_min_rank, resized
from _rules.broadcasting import require_expands
from _rules.reshaping import require_sizes, require_whole
from tenon import Shape, as_shape, broadcast, fail, fresh, fresh_shape, is_unknown, presumed, proved, require

from ._dtypes import BOOL, UINT32, Element, default, element_of, index, strong, to_dtype
from ._operands import is_number, make, operand


def _one_key(key: Any) -> Any:
    if is_number(key):
        fail("takes a key, not a number: make one with `jax.random.key`", code="invalid-argument")
    x = operand(key)
    if proved(len(x.shape) > 1):
        fail("takes one key, but {} has shape {}: use `jax.vmap`", x, x.shape)
    return x


def key(seed: Any, **_: Any) -> Any:
    return make(())


def PRNGKey(seed: Any, *, impl: Any = None) -> Any:
    return make((2 if proved(impl is None) else fresh(at_least=1),), UINT32)


def split(key: Any, num: Any = 2) -> Any:
    x = _one_key(key)
    # An unknown count is a number nearly always, and the keys could not be unpacked without that.
    return make((*(_count(num) if is_unknown(num) and presumed() else as_shape(num)), *x.shape), x.dtype)


def _count(num: int) -> Shape:
    return (num,)


def fold_in(key: Any, data: Any) -> Any:
    return clone(_one_key(key))


def clone(key: Any) -> Any:
    x = operand(key)
    return make(x.shape, x.dtype)


def key_data(keys: Any) -> Any:
    x = operand(keys)
    return make(x.shape if proved(x.dtype == UINT32) else fresh_shape(), UINT32)


def _sizes(shape: Any, parameters: Any) -> Shape:
    """The shape of a sample: the one that is asked for, or else that of the distribution's `parameters`."""
    operands = [operand(parameter) for parameter in parameters]
    if proved(shape is None):
        return broadcast(*[x.shape for x in operands])
    require_whole(shape)
    sizes = as_shape(shape)
    require_sizes(sizes)
    for x, parameter in zip(operands, parameters):
        if not is_unknown(parameter):
            require_expands(x, sizes)
    return sizes


def _sample(key: Any, shape: Any, parameters: Any, element: Element) -> Any:
    _one_key(key)
    return make(_sizes(shape, parameters), element)


def _distribution(kind: str, *names: str) -> Callable[..., Any]:
    """One whose parameters, called `names`, come between the key and the shape."""

    def sample(key: Any, *args: Any, **kwargs: Any) -> Any:
        given = {**dict(zip((*names, "shape", "dtype"), args)), **kwargs}
        parameters = [given[name] for name in names if name in given]
        return _sample(key, given.get("shape"), parameters, to_dtype(given.get("dtype"), default(kind)))

    return sample


normal = cauchy = exponential = gumbel = laplace = logistic = maxwell = _distribution("float")
rademacher = _distribution("int")
truncated_normal = _distribution("float", "lower", "upper")
beta = _distribution("float", "a", "b")
gamma = loggamma = _distribution("float", "a")
binomial = _distribution("float", "n", "p")
chisquare = _distribution("float", "df")
f = _distribution("float", "dfnum", "dfden")
lognormal = _distribution("float", "sigma")
pareto = _distribution("float", "b")
rayleigh = _distribution("float", "scale")
triangular = _distribution("float", "left", "mode", "right")
wald = _distribution("float", "mean")
poisson = _distribution("int", "lam")
geometric = _distribution("int", "p")
t = chisquare


def bits(key: Any, shape: Any = (), dtype: Any = None, **_: Any) -> Any:
    return _sample(key, shape, (), to_dtype(dtype, to_dtype("uint64")))


def uniform(key: Any, shape: Any = (), dtype: Any = None, minval: Any = 0.0, maxval: Any = 1.0, **_: Any) -> Any:
    sample = normal(key, shape, dtype)
    bounds = [operand(bound).shape for bound in (minval, maxval) if not (is_unknown(bound) and presumed())]
    return make(broadcast(sample.shape, *bounds), sample.dtype)


def randint(key: Any, shape: Any, minval: Any, maxval: Any, dtype: Any = None, **_: Any) -> Any:
    return _sample(key, shape, (minval, maxval), to_dtype(dtype, index()))


def bernoulli(key: Any, p: Any = 0.5, shape: Any = None, *_: Any, **__: Any) -> Any:
    return _sample(key, shape, (p,), BOOL)


def categorical(key: Any, logits: Any, axis: int = -1, shape: Any = None, *_: Any, **__: Any) -> Any:
    x = operand(logits)
    return _sample(key, shape, (make(resized(x.shape, position(x, axis))),), index())


def dirichlet(key: Any, alpha: Any, shape: Any = None, dtype: Any = None, **_: Any) -> Any:
    x = operand(alpha)
    require_min_rank(x, 1)
    batch = _sample(key, shape, (make(x.shape[:-1]),), None)
    return make((*batch.shape, x.shape[-1]), to_dtype(dtype, default("float")))


def multivariate_normal(key: Any, mean: Any, cov: Any, shape: Any = None, dtype: Any = None, *_: Any, **__: Any) -> Any:
    centre, spread = operand(mean), operand(cov)
    require_min_rank(centre, 1)
    require_min_rank(spread, 2)
    count = centre.shape[-1]
    message = "needs a covariance of {} by {}, but {} has shape {}"
    require(spread.shape[-2:] == (count, count), message, count, count, spread, spread.shape)
    batch = _sample(key, shape, (make(centre.shape[:-1]), make(spread.shape[:-2])), None)
    return make((*batch.shape, count), to_dtype(dtype, default("float")))


def orthogonal(key: Any, n: int, shape: Any = (), dtype: Any = None, m: int | None = None, **_: Any) -> Any:
    return normal(key, (*as_shape(shape), n, n if m is None else m), dtype)


def _population(x: Any) -> Any:
    """What is drawn from. An integer stands for the range up to it."""
    if proved(isinstance(x, int)):
        return make((x,), index())
    if is_unknown(x) and not proved(len(operand(x).shape) > 0):
        return make((fresh(at_least=1), *fresh_shape()))
    values = operand(x)
    return make((fresh(),), index()) if proved(len(values.shape) == 0) else values


def permutation(key: Any, x: Any, axis: int = 0, independent: bool = False, **_: Any) -> Any:
    _one_key(key)
    values = _population(x)
    position(values, axis)
    return make(values.shape, strong(element_of(values)))


def choice(key: Any, a: Any, shape: Any = (), replace: bool = True, p: Any = None, axis: int = 0, **_: Any) -> Any:
    _one_key(key)
    values = _population(a)
    at = position(values, axis)
    if not is_unknown(p) and p is not None:
        weights = operand(p)
        message = "takes {} probabilities, but {} has shape {}"
        require(weights.shape == (values.shape[at],), message, values.shape[at], weights, weights.shape)
    return make((*values.shape[:at], *_sizes(shape, ()), *values.shape[at + 1 :]), strong(element_of(values)))

"""Distributions of scalars."""

from typing import Any

from tenon import proved

from .distribution import Distribution


class Normal(Distribution):
    def __init__(self, loc: Any, scale: Any, validate_args: Any = None) -> None:
        self.loc, self.scale = self._over_(loc, scale)


class LogNormal(Distribution):
    def __init__(self, loc: Any, scale: Any, validate_args: Any = None) -> None:
        self.loc, self.scale = self._over_(loc, scale)


class Laplace(Distribution):
    def __init__(self, loc: Any, scale: Any, validate_args: Any = None) -> None:
        self.loc, self.scale = self._over_(loc, scale)


class Cauchy(Distribution):
    def __init__(self, loc: Any, scale: Any, validate_args: Any = None) -> None:
        self.loc, self.scale = self._over_(loc, scale)


class Gumbel(Distribution):
    def __init__(self, loc: Any, scale: Any, validate_args: Any = None) -> None:
        self.loc, self.scale = self._over_(loc, scale)


class Uniform(Distribution):
    def __init__(self, low: Any, high: Any, validate_args: Any = None) -> None:
        self.low, self.high = self._over_(low, high)


class Beta(Distribution):
    def __init__(self, concentration1: Any, concentration0: Any, validate_args: Any = None) -> None:
        self.concentration1, self.concentration0 = self._over_(concentration1, concentration0)


class Kumaraswamy(Distribution):
    def __init__(self, concentration1: Any, concentration0: Any, validate_args: Any = None) -> None:
        self.concentration1, self.concentration0 = self._over_(concentration1, concentration0)


class Gamma(Distribution):
    def __init__(self, concentration: Any, rate: Any, validate_args: Any = None) -> None:
        self.concentration, self.rate = self._over_(concentration, rate)


class InverseGamma(Distribution):
    def __init__(self, concentration: Any, rate: Any, validate_args: Any = None) -> None:
        self.concentration, self.rate = self._over_(concentration, rate)


class Chi2(Distribution):
    def __init__(self, df: Any, validate_args: Any = None) -> None:
        self.df = self._over_(df)[0]


class Exponential(Distribution):
    def __init__(self, rate: Any, validate_args: Any = None) -> None:
        self.rate = self._over_(rate)[0]


class Poisson(Distribution):
    def __init__(self, rate: Any, validate_args: Any = None) -> None:
        self.rate = self._over_(rate)[0]


class HalfNormal(Distribution):
    def __init__(self, scale: Any, validate_args: Any = None) -> None:
        self.scale = self._over_(scale)[0]


class HalfCauchy(Distribution):
    def __init__(self, scale: Any, validate_args: Any = None) -> None:
        self.scale = self._over_(scale)[0]


class Pareto(Distribution):
    def __init__(self, scale: Any, alpha: Any, validate_args: Any = None) -> None:
        self.scale, self.alpha = self._over_(scale, alpha)


class Weibull(Distribution):
    def __init__(self, scale: Any, concentration: Any, validate_args: Any = None) -> None:
        self.scale, self.concentration = self._over_(scale, concentration)


class VonMises(Distribution):
    def __init__(self, loc: Any, concentration: Any, validate_args: Any = None) -> None:
        self.loc, self.concentration = self._over_(loc, concentration)


class FisherSnedecor(Distribution):
    def __init__(self, df1: Any, df2: Any, validate_args: Any = None) -> None:
        self.df1, self.df2 = self._over_(df1, df2)


class StudentT(Distribution):
    def __init__(self, df: Any, loc: Any = 0.0, scale: Any = 1.0, validate_args: Any = None) -> None:
        self.df, self.loc, self.scale = self._over_(df, loc, scale)


class GeneralizedPareto(Distribution):
    def __init__(self, loc: Any, scale: Any, concentration: Any, validate_args: Any = None) -> None:
        self.loc, self.scale, self.concentration = self._over_(loc, scale, concentration)


class _Trial(Distribution):
    def __init__(self, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        self.probs = self.logits = self._over_(logits if proved(probs is None) else probs)[0]


class Bernoulli(_Trial):
    pass


class ContinuousBernoulli(_Trial):
    pass


class Geometric(_Trial):
    pass


class RelaxedBernoulli(_Trial):
    def __init__(self, temperature: Any, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        _Trial.__init__(self, probs, logits)
        self.temperature = temperature


class _Trials(Distribution):
    def __init__(self, total_count: Any = 1, probs: Any = None, logits: Any = None, validate_args: Any = None) -> None:
        self.total_count, self.probs = self._over_(total_count, logits if proved(probs is None) else probs)
        self.logits = self.probs


class Binomial(_Trials):
    pass


class NegativeBinomial(_Trials):
    pass

"""Probability distributions, with their batch and event shapes."""

from ._composite import Independent, MixtureSameFamily, TransformedDistribution
from ._scalar import (
    Bernoulli,
    Beta,
    Binomial,
    Cauchy,
    Chi2,
    ContinuousBernoulli,
    Exponential,
    FisherSnedecor,
    Gamma,
    GeneralizedPareto,
    Geometric,
    Gumbel,
    HalfCauchy,
    HalfNormal,
    InverseGamma,
    Kumaraswamy,
    Laplace,
    LogNormal,
    NegativeBinomial,
    Normal,
    Pareto,
    Poisson,
    RelaxedBernoulli,
    StudentT,
    Uniform,
    VonMises,
    Weibull,
)
from ._vector import (
    Categorical,
    Dirichlet,
    LowRankMultivariateNormal,
    Multinomial,
    MultivariateNormal,
    OneHotCategorical,
    OneHotCategoricalStraightThrough,
    RelaxedOneHotCategorical,
)
from .distribution import Distribution, ExponentialFamily
from .kl import kl_divergence, register_kl
from .transforms import AbsTransform, ExpTransform, SigmoidTransform, SoftplusTransform, TanhTransform

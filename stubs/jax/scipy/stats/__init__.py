"""Densities of distributions. Those of one variable all follow the rule of the normal distribution."""

from . import multivariate_normal, norm

bernoulli = beta = betabinom = binom = cauchy = chi2 = expon = gamma = gennorm = geom = laplace = logistic = norm
nbinom = pareto = poisson = t = truncnorm = uniform = vonmises = norm

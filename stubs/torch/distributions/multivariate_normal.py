"""The path by which `MultivariateNormal` is often imported."""

from ._vector import MultivariateNormal as MultivariateNormal

"""The path by which `TransformedDistribution` is often imported."""

from ._composite import TransformedDistribution as TransformedDistribution

"""The path by which `Bernoulli` is often imported."""

from ._scalar import Bernoulli as Bernoulli

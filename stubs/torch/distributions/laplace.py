"""The path by which `Laplace` is often imported."""

from ._scalar import Laplace as Laplace

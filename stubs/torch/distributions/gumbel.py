"""The path by which `Gumbel` is often imported."""

from ._scalar import Gumbel as Gumbel

"""The path by which `Uniform` is often imported."""

from ._scalar import Uniform as Uniform

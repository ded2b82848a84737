"""The path by which `Gamma` is often imported."""

from ._scalar import Gamma as Gamma

"""The path by which `Dirichlet` is often imported."""

from ._vector import Dirichlet as Dirichlet

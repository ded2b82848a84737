"""The path by which `Categorical` is often imported."""

from ._vector import Categorical as Categorical

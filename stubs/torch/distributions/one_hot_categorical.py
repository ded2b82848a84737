"""The path by which `OneHotCategorical` is often imported."""

from ._vector import OneHotCategorical as OneHotCategorical

"""The path by which `Normal` is often imported."""

from ._scalar import Normal as Normal

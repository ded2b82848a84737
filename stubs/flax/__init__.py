"""Flax."""

from . import core, jax_utils, linen, nnx, serialization, struct, training

__arrays__ = "jax"

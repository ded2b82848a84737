"""Flax."""

from . import core, jax_utils, linen, nnx, serialization, struct, training, traverse_util

__arrays__ = "jax"

"""`jax.scipy`."""

from . import linalg, signal, special, stats

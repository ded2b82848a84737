"""JAX's initialisers, and makers for the two that need none."""

from typing import Any

from jax.nn.initializers import *  # noqa: F403
from jax.nn.initializers import zeros


def zeros_init() -> Any:
    return zeros


ones_init = zeros_init

# flags: --follow
import jax
import jax.numpy as jnp

before = jnp.ones(3)  # dtype: unknown
jax.config.update("jax_enable_x64", True)
floats = jnp.ones(3)  # dtype: float64
counts = jnp.arange(3) + 1  # dtype: int64
narrow = jnp.ones(3, jnp.float32) * 2.0  # dtype: float32

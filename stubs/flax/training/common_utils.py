"""Labels and batches."""

from typing import Any

import jax
from jax._pytree import map_leaves


def onehot(labels: Any, num_classes: int, on_value: Any = 1.0, off_value: Any = 0.0) -> Any:
    return jax.nn.one_hot(labels, num_classes, dtype=jax.numpy.float32)


def shard(xs: Any) -> Any:
    return map_leaves(lambda x: x.reshape((jax.local_device_count(), -1, *x.shape[1:])), xs)


def shard_prng_key(prng_key: Any) -> Any:
    return jax.random.split(prng_key, jax.local_device_count())

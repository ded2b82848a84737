"""Pytrees on several devices."""

from typing import Any

import jax
from jax._pytree import map_leaves


def replicate(tree: Any, devices: Any = None) -> Any:
    return jax.device_put_replicated(tree, jax.local_devices() if devices is None else devices)


def unreplicate(tree: Any) -> Any:
    return map_leaves(lambda leaf: leaf[0], tree)


def prefetch_to_device(iterator: Any, size: Any, devices: Any = None) -> Any:
    return iter(iterator)

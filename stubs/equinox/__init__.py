"""Equinox. Its layers take one example, and `jax.vmap` makes them take a batch."""

from typing import ClassVar as _ClassVar

import jax as _jax
from jax import _runtime

from . import nn
from ._filters import (
    apply_updates,
    combine,
    filter,
    is_array,
    is_array_like,
    is_inexact_array,
    is_inexact_array_like,
    partition,
    tree_at,
)
from ._module import Module, field, static_field
from ._transforms import filter_grad, filter_jit, filter_value_and_grad, filter_vmap, if_array

__arrays__ = "jax"

AbstractClassVar = _ClassVar
Partial = _jax.tree_util.Partial
tree_inference = nn.inference_mode
filter_custom_jvp = filter_custom_vjp = _jax.custom_jvp
filter_pmap = filter_vmap
filter_checkpoint = _runtime.decorator
error_if = filter_shard = _runtime.unchanged
tree_pprint = _runtime.nothing

"""A model's parameters with its optimiser."""

from typing import Any

import optax
from tenon import is_unknown, unknown

from .. import struct


class TrainState(struct.PyTreeNode):
    step: Any
    apply_fn: Any = struct.field(pytree_node=False)
    params: Any
    tx: Any = struct.field(pytree_node=False)
    opt_state: Any

    def apply_gradients(self, *, grads: Any, **kwargs: Any) -> Any:
        if is_unknown(self):
            return unknown()
        optax.apply_updates(self.params, grads)
        # A step changes no shape, and nothing can tell a frozen state from its copy.
        return self.replace(**kwargs) if kwargs else self

    @classmethod
    def create(cls: Any, *, apply_fn: Any, params: Any, tx: Any, **kwargs: Any) -> Any:
        return cls(step=unknown(), apply_fn=apply_fn, params=params, tx=tx, opt_state=unknown(), **kwargs)

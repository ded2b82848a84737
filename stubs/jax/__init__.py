"""JAX."""

from . import (
    _derivatives,
    _runtime,
    debug,
    dtypes,
    flatten_util,
    image,
    lax,
    nn,
    numpy,
    ops,
    random,
    scipy,
    tree,
    tree_util,
)
from ._array import Array
from ._config import config
from ._derivatives import grad, hessian, jacobian, jvp, linearize, value_and_grad, vjp
from ._jit import jit
from ._mapping import pmap, vmap
from ._runtime import (
    ShapeDtypeStruct,
    default_backend,
    device_count,
    device_get,
    device_put,
    device_put_replicated,
    devices,
    eval_shape,
    local_device_count,
    local_devices,
    process_count,
    process_index,
    pure_callback,
    shard_map,
)

__array_class__ = Array
__arrays__ = "jax"

jacfwd = jacrev = jacobian
custom_jvp = custom_vjp = _derivatives.CustomDerivative
checkpoint = remat = named_call = _runtime.decorator
block_until_ready = reshard = _runtime.unchanged
named_scope = default_device = default_matmul_precision = disable_jit = ensure_compile_time_eval = _runtime.Context
enable_x64 = debug_nans = set_mesh = _runtime.Context
typeof = make_jaxpr = _runtime.reader
clear_caches = effects_barrier = _runtime.nothing
# Older releases had these here.
tree_map = tree_util.tree_map
tree_leaves = tree_util.tree_leaves
tree_flatten = tree_util.tree_flatten
tree_unflatten = tree_util.tree_unflatten

"""Flax's nnx, whose modules hold their parameters."""

import jax as _jax
from jax import _runtime

from .._activations import *
from .._layers import avg_pool, combine_masks, dot_product_attention, make_attention_mask, make_causal_mask, max_pool
from ..linen import initializers
from ._graph import GraphDef, Optimizer, State, clone, graphdef, merge, split, state, update, update_context
from .layers import (
    RNN,
    BatchNorm,
    Bidirectional,
    Conv,
    ConvTranspose,
    Dropout,
    Einsum,
    Embed,
    GroupNorm,
    GRUCell,
    InstanceNorm,
    LayerNorm,
    Linear,
    LinearGeneral,
    LSTMCell,
    MultiHeadAttention,
    OptimizedLSTMCell,
    PReLU,
    RMSNorm,
    RNNCellBase,
    SimpleCell,
)
from .module import Dict, List, Module, Pytree, Rngs, RngStream, Sequential, data, dataclass, static
from .transforms import Carry, cached_partial, eval_shape, grad, pmap, scan, value_and_grad, vmap
from .variablelib import BatchStat, Cache, Intermediate, Param, Variable

Object = Pytree
ModelAndOptimizer = Optimizer
min_pool = max_pool
jit = _jax.jit
remat = split_rngs = _runtime.decorator
with_partitioning = with_metadata = _runtime.unchanged
split_context = merge_context = update_context
display = reseed = _runtime.nothing

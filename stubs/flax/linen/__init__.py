"""Flax's linen, whose modules are data classes that hold no parameters."""

from jax import _runtime

from .._activations import *
from .._layers import avg_pool, max_pool
from . import activation, attention, initializers, linear, module, normalization, recurrent
from ._scope import DenyList, Variable
from .attention import *
from .combinators import Sequential
from .linear import Conv, ConvTranspose, Dense, DenseGeneral, Einsum, Embed
from .module import Module, compact, merge_param
from .normalization import BatchNorm, Dropout, GroupNorm, InstanceNorm, LayerNorm, PReLU, RMSNorm
from .recurrent import RNN, Bidirectional, GRUCell, LSTMCell, OptimizedLSTMCell, RNNCellBase, SimpleCell
from .transforms import checkpoint, jit, scan, vmap

min_pool = max_pool
remat = checkpoint
broadcast = None
nowrap = with_partitioning = with_logical_partitioning = with_logical_constraint = unbox = _runtime.unchanged

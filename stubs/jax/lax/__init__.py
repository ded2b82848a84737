"""`jax.lax`. Its elementwise operators are given the rules of `jax.numpy`, which accept more."""

from .. import _runtime
from .. import numpy as _jnp
from . import _arrays
from ._arrays import (
    all_gather,
    argmax,
    axis_index,
    axis_size,
    broadcast,
    broadcast_in_dim,
    broadcasted_iota,
    clamp,
    collapse,
    concatenate,
    convert_element_type,
    dynamic_slice,
    dynamic_slice_in_dim,
    dynamic_update_index_in_dim,
    dynamic_update_slice,
    dynamic_update_slice_in_dim,
    expand_dims,
    full_like,
    index_in_dim,
    iota,
    pad,
    pmean,
    psum,
    reshape,
    rev,
    select,
    slice_in_dim,
    sort,
    sort_key_val,
    squeeze,
    stop_gradient,
    top_k,
    transpose,
)
from ._control import associative_scan, cond, fori_loop, map, scan, switch, while_loop
from ._products import (
    conv,
    conv_dimension_numbers,
    conv_general_dilated,
    conv_transpose,
    dot,
    dot_general,
    reduce_window,
)

exp = exp2 = expm1 = log = log1p = logistic = sqrt = rsqrt = cbrt = reciprocal = erf = erfc = erf_inv = _jnp.exp
sin = cos = tan = sinh = cosh = tanh = asin = acos = atan = asinh = acosh = atanh = lgamma = digamma = _jnp.exp
neg = sign = floor = ceil = round = square = integer_pow = bitwise_not = _jnp.positive
abs = real = imag = _jnp.absolute
is_finite = _jnp.isnan
add = mul = div = rem = max = min = pow = atan2 = nextafter = _jnp.add
sub = _jnp.subtract
bitwise_and = bitwise_or = bitwise_xor = shift_left = shift_right_logical = shift_right_arithmetic = _jnp.bitwise_and
eq = ne = lt = le = gt = ge = _jnp.less

full = _jnp.full
batch_matmul = _jnp.matmul
broadcast_shapes = _jnp.broadcast_shapes
argmin = argmax
slice = _arrays.static_slice
dynamic_index_in_dim = index_in_dim
cumsum = cumprod = cummax = cummin = cumlogsumexp = _arrays.cumulative
reduce_sum = reduce_prod = reduce_max = reduce_min = reduce_and = reduce_or = _arrays.reduce_axes
pmax = pmin = ppermute = pshuffle = with_sharding_constraint = optimization_barrier = _runtime.unchanged

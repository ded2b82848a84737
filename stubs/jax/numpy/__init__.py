"""`jax.numpy`: NumPy's rules for shapes, with JAX's for dtypes."""

import math as _math

import numpy as _np

from .. import _dtypes
from .._array import Array as _Array
from .._operands import borrowed as _borrowed
from . import _creation, _elementwise, _products, _reductions, _selection, _shaping, fft, linalg
from ._creation import (
    arange,
    array,
    asarray,
    astype,
    copy,
    eye,
    finfo,
    full,
    full_like,
    geomspace,
    identity,
    iscomplexobj,
    linspace,
    logspace,
    meshgrid,
    result_type,
    zeros,
    zeros_like,
)
from ._elementwise import (
    absolute,
    add,
    allclose,
    angle,
    around,
    array_equal,
    bitwise_and,
    clip,
    divide,
    divmod,
    equal,
    exp,
    invert,
    isclose,
    isnan,
    left_shift,
    less,
    modf,
    nan_to_num,
    negative,
    positive,
    power,
    real,
    remainder,
    square,
    subtract,
)
from ._products import dot, einsum, matmul, trace
from ._reductions import amax, apply_along_axis, argmax, average, count_nonzero, cumsum, mean, median, quantile, std
from ._selection import (
    argsort,
    argwhere,
    bincount,
    digitize,
    flatnonzero,
    histogram,
    interp,
    nonzero,
    searchsorted,
    select,
    sort,
    take,
    take_along_axis,
    unique,
    where,
)
from ._shaping import (
    append,
    broadcast_arrays,
    concatenate,
    delete,
    diagonal,
    expand_dims,
    insert,
    ndim,
    ravel,
    repeat,
    reshape,
    shape,
    size,
    squeeze,
    stack,
    swapaxes,
    transpose,
    triu,
)
from ._vectorize import vectorize

ndarray = _Array
newaxis = None
pi = _math.pi
e = _math.e
inf = _math.inf
nan = _math.nan

bool = bool_ = _creation.ScalarType("bool")
int8 = _creation.ScalarType("int8")
int16 = _creation.ScalarType("int16")
int32 = _creation.ScalarType("int32")
int64 = int_ = _creation.ScalarType("int64")
uint8 = _creation.ScalarType("uint8")
uint16 = _creation.ScalarType("uint16")
uint32 = _creation.ScalarType("uint32")
uint64 = uint = _creation.ScalarType("uint64")
bfloat16 = _creation.ScalarType("bfloat16")
float16 = _creation.ScalarType("float16")
float32 = single = _creation.ScalarType("float32")
float64 = float_ = double = _creation.ScalarType("float64")
complex64 = csingle = _creation.ScalarType("complex64")
complex128 = complex_ = cdouble = _creation.ScalarType("complex128")
dtype = _np.dtype
iinfo = _np.iinfo
promote_types = result_type
broadcast_shapes = _np.broadcast_shapes

ones = empty = zeros
ones_like = empty_like = zeros_like
tri = eye
mgrid = _creation.Indexed(_np.mgrid)
ogrid = _creation.Indexed(_np.ogrid)
r_ = _creation.Indexed(_np.r_)
c_ = _creation.Indexed(_np.c_)
indices = _borrowed(_np.indices, None, 0)
ix_ = _borrowed(_np.ix_, None, 0)
diag_indices = _borrowed(_np.diag_indices, None, 0)
tril_indices = _borrowed(_np.tril_indices, None, 0)
triu_indices = _borrowed(_np.triu_indices, None, 0)
hanning = hamming = blackman = bartlett = kaiser = _borrowed(_np.hanning, None, 0)
vander = _borrowed(_np.vander)

sqrt = cbrt = exp2 = expm1 = log = log2 = log10 = log1p = fabs = reciprocal = rint = sinc = i0 = exp
sin = cos = tan = sinh = cosh = tanh = deg2rad = rad2deg = degrees = radians = exp
arcsin = arccos = arctan = arcsinh = arccosh = arctanh = asin = acos = atan = asinh = acosh = atanh = exp
floor = ceil = trunc = sign = conj = conjugate = positive
abs = absolute
imag = real
round = around
bitwise_not = bitwise_invert = invert
isinf = isfinite = isposinf = isneginf = isreal = iscomplex = signbit = logical_not = isnan
multiply = maximum = minimum = fmax = fmin = add
true_divide = float_power = arctan2 = atan2 = hypot = logaddexp = logaddexp2 = copysign = nextafter = heaviside = divide
floor_divide = mod = fmod = remainder
pow = power
bitwise_or = bitwise_xor = gcd = lcm = bitwise_and
right_shift = bitwise_left_shift = bitwise_right_shift = left_shift
not_equal = equal
less_equal = greater = greater_equal = logical_and = logical_or = logical_xor = less
array_equiv = array_equal

sum = nansum = prod = nanprod = _reductions.total
all = any = _reductions.every
max = min = amin = nanmax = nanmin = ptp = amax
nanmean = mean
var = nanstd = nanvar = std
nanmedian = median
percentile = nanquantile = nanpercentile = quantile
argmin = nanargmax = nanargmin = argmax
cumprod = nancumsum = nancumprod = cumsum

permute_dims = transpose
tril = triu
concat = concatenate
hstack = _shaping.joiner(_np.hstack)
vstack = _shaping.joiner(_np.vstack)
dstack = _shaping.joiner(_np.dstack)
column_stack = _shaping.joiner(_np.column_stack)
atleast_1d = _shaping.at_least(_np.atleast_1d)
atleast_2d = _shaping.at_least(_np.atleast_2d)
atleast_3d = _shaping.at_least(_np.atleast_3d)
block = _borrowed(_np.block, _dtypes.unsure, 0)
array_split = _borrowed(_np.array_split)
split = _borrowed(_np.split)
hsplit = _borrowed(_np.hsplit)
vsplit = _borrowed(_np.vsplit)
dsplit = _borrowed(_np.dsplit)
unstack = _borrowed(_np.unstack)
broadcast_to = _borrowed(_np.broadcast_to)
diag = _borrowed(_np.diag)
diagflat = _borrowed(_np.diagflat)
flip = _borrowed(_np.flip)
fliplr = _borrowed(_np.fliplr)
flipud = _borrowed(_np.flipud)
matrix_transpose = _borrowed(_np.matrix_transpose)
moveaxis = _borrowed(_np.moveaxis)
rollaxis = _borrowed(_np.rollaxis)
pad = _borrowed(_np.pad)
resize = _borrowed(_np.resize)
roll = _borrowed(_np.roll)
rot90 = _borrowed(_np.rot90)
tile = _borrowed(_np.tile)

put = put_along_axis = place = fill_diagonal = _selection.updated
partition = _borrowed(_np.partition)
argpartition = _borrowed(_np.argpartition, _dtypes.index)
isin = _borrowed(_np.isin, _dtypes.boolean)
unravel_index = _borrowed(_np.unravel_index)
ravel_multi_index = _borrowed(_np.ravel_multi_index, None, 0)
packbits = _borrowed(_np.packbits, None)
unpackbits = _borrowed(_np.unpackbits, None)

inner = _products.product(_np.inner)
vdot = _products.product(_np.vdot)
vecdot = _products.product(_np.vecdot)
outer = _products.product(_np.outer)
tensordot = _products.product(_np.tensordot)
kron = _products.product(_np.kron)
cross = _products.product(_np.cross)

diff = _borrowed(_np.diff)
gradient = _borrowed(_np.gradient, _dtypes.inexact)
trapezoid = _borrowed(_np.trapezoid, _dtypes.unsure)
convolve = _borrowed(_np.convolve, _dtypes.strong_inexact, 2)
correlate = _borrowed(_np.correlate, _dtypes.strong_inexact, 2)
cov = corrcoef = _borrowed(_np.cov, _dtypes.unsure)
polyval = _borrowed(_np.polyval, _dtypes.strong_inexact, 2)
polyfit = _borrowed(_np.polyfit, _dtypes.strong_inexact, 2)

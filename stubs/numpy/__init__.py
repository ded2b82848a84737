"""NumPy."""

import math as _math

from . import _creation, _reductions, fft, lib, linalg, random
from ._creation import (
    arange,
    asarray,
    ascontiguousarray,
    eye,
    frombuffer,
    fromfunction,
    fromiter,
    full,
    full_like,
    genfromtxt,
    geomspace,
    identity,
    indices,
    ix_,
    linspace,
    load,
    loadtxt,
    logspace,
    meshgrid,
    mgrid,
    ogrid,
    save,
    vander,
    zeros,
    zeros_like,
)
from ._dtypes import dtype, result_type
from ._elementwise import *
from ._joining import (
    append,
    array_split,
    block,
    c_,
    column_stack,
    concatenate,
    delete,
    dsplit,
    dstack,
    hsplit,
    hstack,
    insert,
    r_,
    split,
    stack,
    unstack,
    vsplit,
    vstack,
)
from ._ndarray import ndarray
from ._products import cross, dot, einsum, inner, kron, matmul, outer, tensordot, trace, vdot, vecdot
from ._programming import finfo, iinfo, isscalar, ndindex, vectorize
from ._reductions import (
    allclose,
    amax,
    amin,
    apply_along_axis,
    argmax,
    array_equal,
    average,
    count_nonzero,
    cumsum,
    mean,
    median,
    ptp,
    quantile,
    std,
)
from ._scalars import *
from ._selection import (
    argpartition,
    argsort,
    argwhere,
    choose,
    compress,
    diag_indices,
    digitize,
    extract,
    flatnonzero,
    intersect1d,
    isin,
    lexsort,
    nonzero,
    partition,
    ravel_multi_index,
    searchsorted,
    select,
    setdiff1d,
    sort,
    take,
    take_along_axis,
    tril_indices,
    triu_indices,
    union1d,
    unique,
    unravel_index,
    where,
)
from ._shaping import (
    astype,
    atleast_1d,
    atleast_2d,
    atleast_3d,
    broadcast_arrays,
    broadcast_shapes,
    broadcast_to,
    copy,
    diag,
    diagflat,
    diagonal,
    expand_dims,
    flip,
    fliplr,
    flipud,
    matrix_transpose,
    moveaxis,
    ndim,
    pad,
    ravel,
    repeat,
    reshape,
    resize,
    roll,
    rollaxis,
    rot90,
    shape,
    size,
    squeeze,
    swapaxes,
    tile,
    transpose,
    triu,
)
from ._statistics import (
    bincount,
    convolve,
    correlate,
    cov,
    diff,
    gradient,
    histogram,
    histogram2d,
    histogram_bin_edges,
    interp,
    polyfit,
    polyval,
    trapezoid,
)
from ._ufunc import ufunc
from ._values import angle, around, clip, isclose, packbits, real, sinc, unpackbits

newaxis = None
pi = _math.pi
e = _math.e
inf = _math.inf
nan = _math.nan

array = _creation.new_array
asanyarray = asarray
asfortranarray = ascontiguousarray
ones = zeros
empty = zeros
ones_like = zeros_like
empty_like = zeros_like
tri = eye
hanning = _creation.window
hamming = _creation.window
blackman = _creation.window
bartlett = _creation.window
kaiser = _creation.window
fromfile = frombuffer
fromstring = frombuffer
memmap = load
savez = save
savez_compressed = save
savetxt = save
set_printoptions = save
seterr = save
fill_diagonal = save
put = save
put_along_axis = save
putmask = save
place = save
copyto = save

sum = _reductions.total
nansum = _reductions.total
prod = _reductions.product
nanprod = _reductions.product
all = _reductions.every
any = _reductions.every
max = amax
nanmax = amax
min = amin
nanmin = amin
nanmean = mean
var = std
nanstd = std
nanvar = std
nanmedian = median
argmin = argmax
nanargmax = argmax
nanargmin = argmax
percentile = quantile
nanquantile = quantile
nanpercentile = quantile
cumprod = cumsum
nancumsum = cumsum
nancumprod = cumsum
array_equiv = array_equal

promote_types = result_type
permute_dims = transpose
concat = concatenate
row_stack = vstack
tril = triu
nan_to_num = copy
round = around
imag = real
setxor1d = union1d
trapz = trapezoid
corrcoef = cov

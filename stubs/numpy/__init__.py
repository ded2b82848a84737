"""NumPy."""

import math as _math

from . import (
    _creation,
    _dispatch,
    _joining,
    _products,
    _programming,
    _reductions,
    _selection,
    _values,
    fft,
    lib,
    linalg,
    random,
    testing,
)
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
    geomspace,
    identity,
    indices,
    ix_,
    linspace,
    logspace,
    meshgrid,
    mgrid,
    ogrid,
    vander,
    zeros,
    zeros_like,
)
from ._dtypes import dtype, iscomplexobj, isrealobj, issubdtype, result_type
from ._elementwise import *
from ._files import genfromtxt, load, loadtxt, memmap, save, savetxt
from ._joining import (
    append,
    array_split,
    block,
    c_,
    column_stack,
    delete,
    dsplit,
    dstack,
    hsplit,
    hstack,
    insert,
    r_,
    split,
    unstack,
    vsplit,
    vstack,
)
from ._ndarray import ndarray
from ._products import cross, inner, kron, tensordot, vdot, vecdot
from ._programming import finfo, iinfo, isscalar, ndindex, vectorize
from ._reductions import (
    allclose,
    apply_along_axis,
    array_equal,
    average,
    count_nonzero,
)
from ._scalars import *
from ._selection import (
    argpartition,
    argsort,
    argwhere,
    diag_indices,
    diag_indices_from,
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
    take_along_axis,
    tril_indices,
    tril_indices_from,
    triu_indices,
    triu_indices_from,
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
from ._values import angle, isclose, modf, packbits, real, sinc, unpackbits, unwrap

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
savez = savetxt
savez_compressed = savetxt
set_printoptions = _programming.nothing
seterr = _programming.nothing
fill_diagonal = _programming.nothing
put = _programming.nothing
put_along_axis = _programming.nothing
putmask = _programming.nothing
place = _programming.nothing
copyto = _programming.nothing

concatenate = _dispatch.storing(_joining.concatenate)
stack = _dispatch.storing(_joining.stack)
dot = _dispatch.storing(_products.dot)
einsum = _dispatch.storing(_products.einsum)
matmul = _dispatch.storing(_products.matmul)
outer = _dispatch.storing(_products.outer)
trace = _dispatch.storing(_products.trace)
argmax = _dispatch.storing(_reductions.argmax)
cumsum = _dispatch.deferring("cumsum", _reductions.cumsum)
median = _dispatch.storing(_reductions.median)
ptp = _dispatch.storing(_reductions.ptp)
quantile = _dispatch.storing(_reductions.quantile)
choose = _dispatch.storing(_selection.choose)
compress = _dispatch.storing(_selection.compress)
take = _dispatch.storing(_selection.take)
around = _dispatch.storing(_values.around)
clip = _dispatch.storing(_values.clip)

sum = _dispatch.deferring("sum", _reductions.total)
prod = _dispatch.deferring("prod", _reductions.product)
mean = _dispatch.deferring("mean", _reductions.mean)
std = _dispatch.deferring("std", _reductions.std)
var = _dispatch.deferring("var", _reductions.std)
amax = _dispatch.deferring("max", _reductions.amax)
amin = _dispatch.deferring("min", _reductions.amin)
all = _dispatch.deferring("all", _reductions.every)
any = _dispatch.deferring("any", _reductions.every)
nansum = _dispatch.storing(_reductions.total)
nanprod = _dispatch.storing(_reductions.product)
nanmean = _dispatch.storing(_reductions.mean)
nanstd = _dispatch.storing(_reductions.std)
nanmax = _dispatch.storing(_reductions.amax)
nanmin = _dispatch.storing(_reductions.amin)
max = amax
min = amin
nanvar = nanstd
nanmedian = median
argmin = argmax
nanargmax = argmax
nanargmin = argmax
percentile = quantile
nanquantile = quantile
nanpercentile = quantile
cumprod = cumsum
nancumsum = _dispatch.storing(_reductions.cumsum)
nancumprod = nancumsum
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

__arrays__ = "numpy"
__array_class__ = ndarray

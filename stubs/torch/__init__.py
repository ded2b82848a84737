"""`torch`: its names, gathered from modules by topic."""

# isort: skip_file
# fmt: off
from ._arguments import is_tensor
from ._conversions import (
    is_complex, is_conj, is_floating_point, is_inference, is_neg, is_nonzero, is_same_size, is_signed, numel,
)
from ._creation import (
    BFloat16Tensor, BoolTensor, ByteTensor, CharTensor, DoubleTensor, FloatTensor, HalfTensor, IntTensor, LongTensor,
    ShortTensor, TensorType, arange, as_tensor, asarray, empty, empty_like, empty_permuted, empty_strided, eye,
    from_numpy, frombuffer, full, full_like, linspace, logspace, multinomial, normal, ones, ones_like, rand, rand_like,
    randint, randint_like, randn, randn_like, randperm, scalar_tensor, sparse_coo_tensor, tril_indices, triu_indices,
    zeros, zeros_like, closed_range as range, from_data as tensor,
)
from ._devices import device, get_default_device, set_default_device
from ._dtypes import (
    bfloat16, bool, cdouble, cfloat, chalf, complex128, complex32, complex64, double, float, float16, float32, float64,
    half, int, int16, int32, int64, int8, long, short, uint16, uint32, uint64, uint8,
)
from ._factorizations import (
    cholesky, cholesky_inverse, cholesky_solve, det, geqrf, inverse, logdet, lu, lu_solve, lu_unpack, matrix_exp,
    matrix_power, orgqr, ormqr, pca_lowrank, pinverse, qr, slogdet, svd, svd_lowrank, triangular_solve, vander,
)
from ._joining import (
    block_diag, cartesian_prod, cat, chunk, column_stack, combinations, concat, concatenate, dsplit, dstack, hsplit,
    hstack, meshgrid, row_stack, split, split_with_sizes, stack, tensor_split, unbind, unsafe_chunk, unsafe_split,
    unsafe_split_with_sizes, vsplit, vstack,
)
from ._modes import enable_grad, inference_mode, is_grad_enabled, no_grad, set_grad_enabled
from ._pointwise import (
    abs, abs_, absolute, acos, acosh, add, addcdiv, addcmul, alpha_dropout, angle, arccos, arccosh, arcsin, arcsinh,
    arctan, arctan2, arctanh, asin, asinh, atan, atan2, atanh, bernoulli, bitwise_and, bitwise_left_shift, bitwise_not,
    bitwise_or, bitwise_right_shift, bitwise_xor, ceil, ceil_, celu, celu_, clamp, clamp_, clamp_max, clamp_max_,
    clamp_min, clamp_min_, clip, clip_, clone, complex, conj, conj_physical, copysign, cos, cos_, cosh, deg2rad, detach,
    detach_, digamma, div, divide, dropout, eq, erf, erfc, erfinv, exp, exp2, exp_, expm1, feature_alpha_dropout,
    feature_dropout, fill, fill_, fix, float_power, floor, floor_, floor_divide, fmax, fmin, fmod, frac, frexp, gcd, ge,
    greater, greater_equal, gt, hardshrink, heaviside, hypot, i0, igamma, igammac, imag, isclose, isfinite, isin, isinf,
    isnan, isneginf, isposinf, isreal, lcm, ldexp, le, lerp, less, less_equal, lgamma, log, log10, log1p, log2, log_,
    log_softmax, logaddexp, logaddexp2, logical_and, logical_not, logical_or, logical_xor, logit, lt, masked_fill,
    maximum, minimum, mul, multiply, mvlgamma, nan_to_num, nan_to_num_, ne, neg, neg_, negative, nextafter, not_equal,
    poisson, polar, polygamma, positive, pow, rad2deg, real, reciprocal, reciprocal_, relu, relu_, remainder,
    resolve_conj, resolve_neg, round, round_, rrelu, rsqrt, rsqrt_, rsub, selu, selu_, sgn, sigmoid, sigmoid_, sign,
    signbit, sin, sin_, sinc, sinh, softmax, sqrt, sqrt_, square, square_, sub, subtract, tan, tanh, tanh_, threshold,
    true_divide, trunc, where, xlogy, zero_,
)
from ._precision import autocast
from ._products import (
    addbmm, addmm, addmv, addr, baddbmm, bmm, cdist, chain_matmul, cross, dot, einsum, ger, inner, kron, matmul, mm, mv,
    outer, tensordot, vdot, mm as spmm,
)
from ._reductions import (
    all, allclose, amax, amin, aminmax, any, argmax, argmin, corrcoef, count_nonzero, cov, cummax, cummin, cumprod,
    cumsum, cumulative_trapezoid, diff, dist, equal, gradient, kthvalue, logcumsumexp, logsumexp, max, mean, median,
    min, mode, nanmean, nanmedian, nanquantile, nansum, norm, prod, quantile, renorm, std, std_mean, sum, trapezoid,
    trapz, var, var_mean,
)
from ._runtime import (
    Generator, Size, _assert, _check, channels_last, channels_last_3d, compile, contiguous_format, dtype, e, finfo,
    get_default_dtype, get_num_threads, iinfo, inf, initial_seed, is_autocast_enabled, is_inference_mode_enabled, load,
    manual_seed, memory_format, nan, newaxis, pi, preserve_format, promote_types, result_type, save, seed,
    set_default_dtype, set_default_tensor_type, sym_float, sym_int, sym_max, sym_min,
)
from ._selection import (
    as_strided_scatter, diag, diag_embed, diagflat, diagonal, diagonal_scatter, gather, index_add, index_copy,
    index_fill, index_put, index_reduce, index_select, masked_scatter, masked_select, put, scatter, scatter_add,
    scatter_reduce, select, select_scatter, slice_scatter, take, take_along_dim, trace, tril, triu,
)
from ._sorting import (
    argsort, argwhere, bincount, bucketize, histc, histogram, histogramdd, msort, nonzero, nonzero_static, searchsorted,
    sort, topk, unique, unique_consecutive, unravel_index,
)
from ._spectral import bartlett_window, blackman_window, hamming_window, hann_window, istft, kaiser_window, stft
from ._views import (
    adjoint, as_strided, atleast_1d, atleast_2d, atleast_3d, broadcast_shapes, broadcast_tensors, broadcast_to, flatten,
    flip, fliplr, flipud, moveaxis, movedim, narrow, narrow_copy, permute, ravel, repeat_interleave, reshape, roll,
    rot90, squeeze, swapaxes, swapdims, t, tile, transpose, unflatten, unsqueeze, view_as_complex, view_as_real,
)
from ._tensor import Tensor
from .func import vmap
from .nn.functional import (
    adaptive_avg_pool1d, avg_pool1d, bilinear, channel_shuffle, conv1d, conv2d, conv3d, conv_transpose1d,
    conv_transpose2d, conv_transpose3d, cosine_similarity, group_norm, layer_norm, max_pool1d, max_pool2d, max_pool3d,
    pairwise_distance, pdist, pixel_shuffle, pixel_unshuffle, prelu, rms_norm,
)

__arrays__ = "torch"
__array_class__ = Tensor

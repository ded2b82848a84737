"""Special functions."""

from typing import Any

import numpy as np
from tenon import (
    DType,
    array,
    broadcast,
    dtype_name,
    proved,
    unknown,
)

from scipy._arrays import floating


def _gives(dtype: DType) -> DType:
    return dtype if dtype_name(dtype) == "float32" else floating(array((), dtype))


digamma = entr = erf = erfc = erfcinv = erfcx = erfinv = exp1 = expi = expit = expm1 = gamma = gammaln = np.ufunc(
    1, _gives
)
i0 = i0e = i1 = i1e = j0 = j1 = k0 = k1 = log1p = log_expit = log_ndtr = loggamma = logit = ndtr = ndtri = psi = digamma
beta = betaln = binom = boxcox = boxcox1p = gammainc = gammaincc = huber = inv_boxcox = iv = ive = jv = np.ufunc(
    2, lambda dtype: floating(array((), dtype))
)
kl_div = kv = rel_entr = xlog1py = xlogy = yv = beta


def softmax(x: Any, axis: Any = None) -> Any:
    values = np.asarray(x)
    if proved(len(values.shape) > 0):
        np.sum(values, axis)
    return array(values.shape, _gives(values.dtype))


log_softmax = softmax


def logsumexp(a: Any, axis: Any = None, b: Any = None, keepdims: bool = False, return_sign: bool = False) -> Any:
    x = np.atleast_1d(np.asarray(a) if proved(b is None) else np.asarray(a) * np.asarray(b))
    result = np.sum(array(x.shape), axis, _gives(x.dtype), None, keepdims)
    return (result, array(result.shape)) if return_sign else result


def comb(N: Any, k: Any, *, exact: bool = False, repetition: Any = False) -> Any:
    return unknown() if exact else array(broadcast(np.asarray(N).shape, np.asarray(k).shape))

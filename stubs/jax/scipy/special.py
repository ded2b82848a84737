"""Special functions."""

from typing import Any

from tenon import is_unknown, proved, unknown

from .._dtypes import inexact, strong_inexact
from .._operands import combined
from ..nn._functions import softmax
from ..numpy import _elementwise
from ..numpy._reductions import reduced

erf = erfc = erfinv = expit = logit = gamma = gammaln = digamma = entr = ndtr = ndtri = log_ndtr = _elementwise.exp
i0 = i0e = i1 = i1e = expi = exp1 = factorial = _elementwise.exp
beta = betaln = gammainc = gammaincc = xlogy = xlog1py = rel_entr = kl_div = _elementwise.divide
log_softmax = softmax


def betainc(a: Any, b: Any, x: Any) -> Any:
    return combined(inexact, a, b, x)


def logsumexp(
    a: Any, axis: Any = None, b: Any = None, keepdims: bool = False, return_sign: Any = False, where: Any = None
) -> Any:
    result = reduced(a if proved(b is None) else combined(inexact, a, b), axis, keepdims, strong_inexact)
    if is_unknown(return_sign):
        return unknown()
    return (result, result) if return_sign else result

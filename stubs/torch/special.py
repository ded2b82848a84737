"""`torch.special`."""

from typing import Any

from . import _pointwise, _reductions
from ._pointwise import promoting_to_float, to_float
from ._tensor import Tensor

airy_ai = to_float
bessel_j0 = to_float
bessel_j1 = to_float
bessel_y0 = to_float
bessel_y1 = to_float
digamma = to_float
entr = to_float
erf = to_float
erfc = to_float
erfcx = to_float
erfinv = to_float
exp2 = to_float
expit = to_float
expm1 = to_float
gammaln = to_float
i0 = to_float
i0e = to_float
i1 = to_float
i1e = to_float
log1p = to_float
log_ndtr = to_float
logit = to_float
modified_bessel_i0 = to_float
modified_bessel_i1 = to_float
modified_bessel_k0 = to_float
modified_bessel_k1 = to_float
multigammaln = to_float
ndtr = to_float
ndtri = to_float
psi = to_float
scaled_modified_bessel_k0 = to_float
scaled_modified_bessel_k1 = to_float
sinc = to_float
spherical_bessel_j0 = to_float
gammainc = promoting_to_float
gammaincc = promoting_to_float
xlog1py = promoting_to_float
xlogy = promoting_to_float
zeta = promoting_to_float
round = _pointwise.round
polygamma = _pointwise.polygamma
softmax = _pointwise.softmax
log_softmax = _pointwise.log_softmax
logsumexp = _reductions.logsumexp


def _polynomial(x: Any, n: Any, *, out: Any = None) -> Tensor:
    return promoting_to_float(x, n, out=out)


chebyshev_polynomial_t = _polynomial
chebyshev_polynomial_u = _polynomial
chebyshev_polynomial_v = _polynomial
chebyshev_polynomial_w = _polynomial
shifted_chebyshev_polynomial_t = _polynomial
shifted_chebyshev_polynomial_u = _polynomial
shifted_chebyshev_polynomial_v = _polynomial
shifted_chebyshev_polynomial_w = _polynomial
hermite_polynomial_h = _polynomial
hermite_polynomial_he = _polynomial
laguerre_polynomial_l = _polynomial
legendre_polynomial_p = _polynomial

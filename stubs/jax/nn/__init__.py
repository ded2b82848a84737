"""Activations and other parts of networks."""

from .. import _dtypes
from ..numpy import _elementwise
from ..scipy.special import logsumexp
from . import initializers
from ._functions import dot_product_attention, glu, one_hot, softmax, standardize

identity = _elementwise.positive
relu = relu6 = hard_tanh = _elementwise.unary(lambda element: _dtypes.join(element, "int"))
sigmoid = silu = swish = gelu = elu = celu = selu = leaky_relu = softplus = soft_sign = mish = tanh = _elementwise.exp
log_sigmoid = hard_sigmoid = hard_silu = hard_swish = squareplus = sparse_plus = sparse_sigmoid = _elementwise.exp
log_softmax = softmax

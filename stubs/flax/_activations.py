"""The functions of `jax.nn` that both linen and nnx offer."""

from jax import nn as _nn

identity = _nn.identity
relu = relu6 = hard_tanh = _nn.relu
sigmoid = silu = swish = gelu = elu = celu = selu = leaky_relu = softplus = soft_sign = tanh = _nn.sigmoid
log_sigmoid = hard_sigmoid = hard_silu = hard_swish = _nn.sigmoid
softmax = log_softmax = standardize = _nn.softmax
glu = _nn.glu
logsumexp = _nn.logsumexp
one_hot = _nn.one_hot

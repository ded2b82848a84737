"""Optax."""

from . import _updates, losses
from ._updates import (
    GradientTransformation,
    apply_updates,
    global_norm,
    incremental_update,
    inject_hyperparams,
    periodic_update,
)
from .losses import (
    cosine_distance,
    cosine_similarity,
    ctc_loss,
    hinge_loss,
    huber_loss,
    kl_divergence,
    l2_loss,
    log_cosh,
    safe_softmax_cross_entropy,
    sigmoid_binary_cross_entropy,
    sigmoid_focal_loss,
    smooth_labels,
    softmax_cross_entropy,
    softmax_cross_entropy_with_integer_labels,
    squared_error,
)

__arrays__ = "jax"

adabelief = adadelta = adafactor = adagrad = adam = adamax = adamaxw = adamw = adan = amsgrad = _updates.transformation
fromage = lamb = lars = lbfgs = lion = nadam = nadamw = noisy_sgd = novograd = radam = rmsprop = rprop = adam
sgd = sign_sgd = sm3 = yogi = adam
chain = named_chain = masked = multi_transform = partition = apply_if_finite = apply_every = MultiSteps = adam
clip = clip_by_global_norm = clip_by_block_rms = adaptive_grad_clip = add_decayed_weights = add_noise = adam
scale = scale_by_adam = scale_by_rms = scale_by_schedule = scale_by_learning_rate = scale_by_trust_ratio = adam
ema = trace = identity = set_to_zero = zero_nans = adam

constant_schedule = linear_schedule = polynomial_schedule = exponential_decay = join_schedules = _updates.schedule
cosine_decay_schedule = warmup_cosine_decay_schedule = warmup_exponential_decay_schedule = constant_schedule
piecewise_constant_schedule = cosine_onecycle_schedule = linear_onecycle_schedule = sgdr_schedule = constant_schedule

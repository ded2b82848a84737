"""Optax."""

from . import _updates, losses
from ._updates import (
    EmptyState,
    GradientTransformation,
    ScaleByAdamState,
    TraceState,
    adam,
    adamw,
    apply_updates,
    chain,
    global_norm,
    incremental_update,
    inject_hyperparams,
    periodic_update,
    scale_by_adam,
    sgd,
    trace,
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

adabelief = adadelta = adafactor = adagrad = adamax = adamaxw = adan = amsgrad = fromage = _updates.transformation
lamb = lars = lbfgs = lion = nadam = nadamw = noisy_sgd = novograd = radam = rmsprop = rprop = _updates.transformation
sign_sgd = sm3 = yogi = named_chain = masked = multi_transform = partition = apply_if_finite = _updates.transformation
apply_every = MultiSteps = clip_by_block_rms = adaptive_grad_clip = add_decayed_weights = _updates.transformation
add_noise = scale_by_rms = scale_by_schedule = scale_by_learning_rate = scale_by_trust_ratio = _updates.transformation
ema = zero_nans = _updates.transformation
clip = clip_by_global_norm = scale = identity = set_to_zero = _updates.stateless

constant_schedule = linear_schedule = polynomial_schedule = exponential_decay = join_schedules = _updates.schedule
cosine_decay_schedule = warmup_cosine_decay_schedule = warmup_exponential_decay_schedule = constant_schedule
piecewise_constant_schedule = cosine_onecycle_schedule = linear_onecycle_schedule = sgdr_schedule = constant_schedule

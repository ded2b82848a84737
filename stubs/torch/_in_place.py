"""The methods of `Tensor` that work in place."""

# mypy cannot follow aliases around the cycle of imports between `Tensor` and the rules.
# mypy: disable-error-code="has-type"

from typing import Any

from tenon import fresh_shape, itself, shape_of, tensor

from . import _creation, _gradients, _pointwise, _products, _reductions, _selection, _views
from ._operators import accumulated, combined, divided, in_place, reshaping, untouched


def _resized_as(self: Any, the_template: Any, **_: Any) -> Any:
    return tensor(shape_of(the_template), self.dtype)


def _rebound(self: Any, *_source: Any, **_: Any) -> Any:
    return tensor(fresh_shape(), self.dtype)


def _filled(self: Any, value: Any) -> Any:
    _gradients.note_change(self, value)
    return itself(self)


class InPlaceMethods:
    abs_ = untouched
    absolute_ = untouched
    acos_ = untouched
    acosh_ = untouched
    apply_ = untouched
    arccos_ = untouched
    arccosh_ = untouched
    arcsin_ = untouched
    arcsinh_ = untouched
    arctan_ = untouched
    arctanh_ = untouched
    asin_ = untouched
    asinh_ = untouched
    atan_ = untouched
    atanh_ = untouched
    bitwise_not_ = untouched
    cauchy_ = untouched
    ceil_ = untouched
    conj_physical_ = untouched
    cos_ = untouched
    cosh_ = untouched
    deg2rad_ = untouched
    detach_ = _gradients.detach_
    digamma_ = untouched
    erf_ = untouched
    erfc_ = untouched
    erfinv_ = untouched
    exp2_ = untouched
    exp_ = untouched
    expm1_ = untouched
    exponential_ = untouched
    fill_diagonal_ = untouched
    fix_ = untouched
    floor_ = untouched
    frac_ = untouched
    geometric_ = untouched
    i0_ = untouched
    lgamma_ = untouched
    log10_ = untouched
    log1p_ = untouched
    log2_ = untouched
    log_ = untouched
    log_normal_ = untouched
    logical_not_ = untouched
    logit_ = untouched
    mvlgamma_ = untouched
    nan_to_num_ = untouched
    neg_ = untouched
    negative_ = untouched
    normal_ = untouched
    polygamma_ = untouched
    rad2deg_ = untouched
    random_ = untouched
    reciprocal_ = untouched
    relu_ = untouched
    requires_grad_ = _gradients.requires_grad_
    round_ = untouched
    rsqrt_ = untouched
    sgn_ = untouched
    share_memory_ = untouched
    sigmoid_ = untouched
    sign_ = untouched
    sin_ = untouched
    sinc_ = untouched
    sinh_ = untouched
    sqrt_ = untouched
    square_ = untouched
    tan_ = untouched
    tanh_ = untouched
    trunc_ = untouched
    uniform_ = untouched
    zero_ = untouched

    addcdiv_ = combined
    addcmul_ = combined
    arctan2_ = combined
    atan2_ = combined
    bernoulli_ = combined
    clamp_ = combined
    clamp_max_ = combined
    clamp_min_ = combined
    clip_ = combined
    copy_ = combined
    copysign_ = combined
    eq_ = combined
    fill_ = _filled
    float_power_ = combined
    gcd_ = combined
    ge_ = combined
    greater_ = combined
    greater_equal_ = combined
    gt_ = combined
    heaviside_ = combined
    hypot_ = combined
    igamma_ = combined
    igammac_ = combined
    lcm_ = combined
    ldexp_ = combined
    le_ = combined
    lerp_ = combined
    less_ = combined
    less_equal_ = combined
    logical_and_ = combined
    logical_or_ = combined
    logical_xor_ = combined
    lt_ = combined
    ne_ = combined
    nextafter_ = combined
    not_equal_ = combined
    pow_ = combined
    xlogy_ = combined

    div_ = divided
    divide_ = divided
    true_divide_ = divided

    add_ = accumulated
    bitwise_and_ = accumulated
    bitwise_left_shift_ = accumulated
    bitwise_or_ = accumulated
    bitwise_right_shift_ = accumulated
    bitwise_xor_ = accumulated
    floor_divide_ = accumulated
    fmod_ = accumulated
    mul_ = accumulated
    multiply_ = accumulated
    remainder_ = accumulated
    sub_ = accumulated
    subtract_ = accumulated

    addbmm_ = in_place(_products.addbmm)
    addmm_ = in_place(_products.addmm)
    addmv_ = in_place(_products.addmv)
    addr_ = in_place(_products.addr)
    baddbmm_ = in_place(_products.baddbmm)
    cumprod_ = in_place(_reductions.cumprod)
    cumsum_ = in_place(_reductions.cumsum)
    index_add_ = in_place(_selection.index_add)
    index_copy_ = in_place(_selection.index_copy)
    index_fill_ = in_place(_selection.index_fill)
    index_put_ = in_place(_selection.index_put)
    index_reduce_ = in_place(_selection.index_reduce)
    masked_scatter_ = in_place(_selection.masked_scatter)
    put_ = in_place(_selection.put)
    renorm_ = in_place(_reductions.renorm)
    scatter_ = in_place(_selection.scatter)
    scatter_add_ = in_place(_selection.scatter_add)
    scatter_reduce_ = in_place(_selection.scatter_reduce)
    tril_ = in_place(_selection.tril)
    triu_ = in_place(_selection.triu)
    masked_fill_ = _pointwise.masked_fill_

    as_strided_ = reshaping(_views.as_strided)
    squeeze_ = reshaping(_views.squeeze)
    swapaxes_ = reshaping(_views.swapaxes)
    swapdims_ = reshaping(_views.swapdims)
    t_ = reshaping(_views.t)
    transpose_ = reshaping(_views.transpose)
    unsqueeze_ = reshaping(_views.unsqueeze)
    resize_ = reshaping(_creation.new_empty)
    resize_as_ = reshaping(_resized_as)
    set_ = reshaping(_rebound)

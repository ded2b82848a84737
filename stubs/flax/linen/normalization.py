"""Normalisation, dropout and the other layers that keep the shape of their input."""

from typing import Any

from jax._dtypes import FLOAT32
from jax._operands import converted, make, operand
from tenon import proved

from .._layers import computed_in, featured, require_groups, sizes_on
from ._layer import Layer


class _Normalization(Layer, kw_only=True):
    epsilon: Any = 1e-6
    use_bias: Any = True
    use_scale: Any = True
    scale_init: Any = None
    reduction_axes: Any = None
    feature_axes: Any = -1
    axis_name: Any = None
    axis_index_groups: Any = None
    use_fast_variance: Any = True
    force_float32_reductions: Any = True

    def _scaled_(self, x: Any, axes: Any) -> Any:
        shape, wanted = sizes_on(x, axes), (("scale", self.use_scale), ("bias", self.use_bias))
        weights = [self._weight_(x, shape, name) for name, is_used in wanted if not proved(not is_used)]
        return make(x.shape, computed_in(self.dtype, x, *weights))

    def __call__(self, x: Any, *, mask: Any = None) -> Any:
        return self._scaled_(operand(x), self.feature_axes)


class LayerNorm(_Normalization):
    epsilon: Any = 1e-6


class InstanceNorm(_Normalization):
    epsilon: Any = 1e-6


class RMSNorm(_Normalization):
    epsilon: Any = 1e-6
    use_bias: Any = False


class GroupNorm(_Normalization):
    num_groups: Any = 32
    group_size: Any = None

    def __call__(self, x: Any, *, mask: Any = None) -> Any:
        x = featured(x)
        require_groups(x, self.num_groups, self.group_size)
        return self._scaled_(x, -1)


class BatchNorm(_Normalization):
    use_running_average: Any = None
    axis: Any = -1
    momentum: Any = 0.99

    def __call__(self, x: Any, use_running_average: Any = None, *, mask: Any = None) -> Any:
        x = operand(x)
        result, shape = self._scaled_(x, self.axis), sizes_on(x, self.axis)
        for name in ("mean", "var"):
            self.variable("batch_stats", name, make, shape, FLOAT32)
        return result


class Dropout(Layer):
    rate: Any
    broadcast_dims: Any = ()
    deterministic: Any = None
    rng_collection: Any = "dropout"

    def __call__(self, inputs: Any, deterministic: Any = None, rng: Any = None) -> Any:
        return converted(inputs)


class PReLU(Layer):
    negative_slope_init: Any = 0.01

    def __call__(self, inputs: Any) -> Any:
        self._weight_(operand(inputs), (), "negative_slope")
        return converted(inputs)

"""Distributions made of others."""

from typing import Any

from tenon import as_shape, fresh_shape, proved, require

from .distribution import Distribution
from .transforms import _Elementwise


def _adopt(distribution: Distribution, base: Any) -> None:
    distribution._dtype_, distribution._draws_ = base._dtype_, base._draws_


class Independent(Distribution):
    def __init__(self, base_distribution: Any, reinterpreted_batch_ndims: int, validate_args: Any = None) -> None:
        batch = as_shape(base_distribution.batch_shape)
        message = "takes {} batch axes as the event, but the batch has shape {}"
        require(reinterpreted_batch_ndims <= len(batch), message, reinterpreted_batch_ndims, batch)
        split = len(batch) - reinterpreted_batch_ndims
        Distribution.__init__(self, batch[:split], batch[split:] + as_shape(base_distribution.event_shape))
        _adopt(self, base_distribution)
        self.base_dist = base_distribution
        self.reinterpreted_batch_ndims = reinterpreted_batch_ndims


class MixtureSameFamily(Distribution):
    def __init__(self, mixture_distribution: Any, component_distribution: Any, validate_args: Any = None) -> None:
        batch = as_shape(component_distribution.batch_shape)
        weights = as_shape(mixture_distribution.logits.shape)
        require(batch[-1:] == weights[-1:], "mixes a batch of shape {} with weights of shape {}", batch, weights)
        Distribution.__init__(self, batch[:-1], component_distribution.event_shape)
        _adopt(self, component_distribution)
        self.mixture_distribution = mixture_distribution
        self.component_distribution = component_distribution


class TransformedDistribution(Distribution):
    def __init__(self, base_distribution: Any, transforms: Any, validate_args: Any = None) -> None:
        self.base_dist = base_distribution
        self.transforms = transforms if isinstance(transforms, list) else [transforms]
        if all(proved(isinstance(transform, _Elementwise)) for transform in self.transforms):
            Distribution.__init__(self, base_distribution.batch_shape, base_distribution.event_shape)
            self._dtype_ = base_distribution._dtype_
        else:
            Distribution.__init__(self, fresh_shape(), fresh_shape())

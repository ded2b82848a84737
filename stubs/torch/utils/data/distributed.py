"""The sampler that gives each process its share."""

from typing import Any

from tenon import fresh

from .sampler import _Counted


class DistributedSampler(_Counted):
    def __init__(self, dataset: Any, *_: Any, **__: Any) -> None:
        self.dataset = dataset
        self.num_samples = fresh("samples", 1)

    def set_epoch(self, epoch: Any) -> None:
        pass

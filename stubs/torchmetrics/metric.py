"""The base of metrics."""

from copy import deepcopy
from typing import Any

from _rules.partial import some_dict
from _rules.training import map_tensors, some_device, some_tensor
from tenon import fresh_shape, is_unknown, proved, unknown
from torch import nn
from torch._inert import nothing


def _squeezed(result: Any) -> Any:
    """What `compute` gives loses its axes if it has one element."""
    if proved(result.numel() == 1):
        return some_tensor((), result.dtype)
    return result if proved(result.numel() > 1) else some_tensor(fresh_shape(), result.dtype)


class Metric(nn.Module):
    def add_state(self, name: str, default: Any, *_: Any, **__: Any) -> None:
        # Any number of batches may have been added to it.
        setattr(self, name, unknown("gathers it at run time"))

    def forward(self, *args: Any, **options: Any) -> Any:
        self.update(*args, **options)
        return map_tensors(_squeezed, self.compute())

    def compute(self) -> Any:
        return unknown("is left to subclasses")

    def clone(self) -> Any:
        return deepcopy(self)

    device = property(lambda self: some_device())
    update = reset = nothing


class MetricCollection(nn.Module):
    def __init__(self, metrics: Any, *more: Any, **_: Any) -> None:
        if is_unknown(metrics) or not isinstance(metrics, (dict, list, tuple)):
            metrics = [metrics, *more]
        self._metrics_ = list(metrics.values() if isinstance(metrics, dict) else metrics)

    def update(self, *args: Any, **options: Any) -> None:
        for metric in self._metrics_:
            # Each takes only the keywords that it knows.
            if not is_unknown(metric) and not options:
                metric.update(*args)

    def forward(self, *args: Any, **options: Any) -> Any:
        self.update(*args, **options)
        return some_dict()

    def compute(self) -> Any:
        return some_dict()

    def clone(self, *_: Any, **__: Any) -> Any:
        return deepcopy(self)

    def __getitem__(self, key: Any) -> Any:
        return unknown()

    reset = nothing

"""One number for all the values so far."""

from typing import Any

from _rules.training import some_tensor

from .metric import Metric


class MeanMetric(Metric):
    def compute(self) -> Any:
        return some_tensor(())


class MaxMetric(MeanMetric): ...


class MinMetric(MeanMetric): ...


class SumMetric(MeanMetric): ...

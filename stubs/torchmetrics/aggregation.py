"""One number for all the values so far."""

from typing import Any

from tenon import tensor

from .metric import Metric


class MeanMetric(Metric):
    def compute(self) -> Any:
        return tensor(())


class MaxMetric(MeanMetric): ...


class MinMetric(MeanMetric): ...


class SumMetric(MeanMetric): ...

"""Metrics. One that has no stub gives unknown results, and leaves its arguments known."""

from . import classification, functional
from .aggregation import MaxMetric, MeanMetric, MinMetric, SumMetric
from .classification import AUROC, Accuracy, AveragePrecision, ConfusionMatrix, F1Score, JaccardIndex, Precision, Recall
from .metric import Metric, MetricCollection
from .regression import MeanAbsoluteError, MeanSquaredError

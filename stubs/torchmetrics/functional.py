"""The metrics as functions."""

from typing import Any

from .classification import Confusions, Score
from .regression import MeanAbsoluteError, MeanSquaredError


def _of_one_batch(metric: Any) -> Any:
    return lambda preds, target, *args, **options: metric(*args, **options)(preds, target)


accuracy = precision = recall = f1_score = auroc = average_precision = jaccard_index = _of_one_batch(Score)
confusion_matrix = _of_one_batch(Confusions)
mean_absolute_error = _of_one_batch(MeanAbsoluteError)
mean_squared_error = _of_one_batch(MeanSquaredError)

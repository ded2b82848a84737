"""Scores of predicted classes: one number, or one for each class."""

from typing import Any

from _rules.training import some_tensor
from tenon import dtype_named, fail, is_constant, proved, unknown
from torch import Tensor

from ..metric import Metric


def require_same_shape(preds: Tensor, target: Tensor) -> None:
    if proved(preds.shape != target.shape):
        fail("takes equal shapes, but {} has shape {} and {} has shape {}", preds, preds.shape, target, target.shape)


class Score(Metric):
    # A class such as `BinaryAccuracy` fixes the task.
    _task_: Any = None

    def __init__(self, *args: Any, **options: Any) -> None:
        task = self._task_
        if task is None:
            task, args = (args[0], args[1:]) if args else (options.get("task"), args)
        elif task != "binary" and args:
            options["num_classes" if task == "multiclass" else "num_labels"], args = args[0], args[1:]
        # Before 0.11 there were no tasks, and the order of the other parameters differs between metrics.
        self._task_ = task if is_constant(task) and not args else None
        self._classes_: Any = options.get("num_labels" if proved(task == "multilabel") else "num_classes")
        self._options_ = options

    def update(self, preds: Tensor, target: Tensor) -> None:
        if not proved(self._options_.get("validate_args", True)):
            return
        if self._task_ in ("binary", "multilabel"):
            require_same_shape(preds, target)
        elif self._task_ == "multiclass" and proved(preds.ndim == target.ndim + 1 and target.ndim > 0):
            if self._classes_ is not None and proved(preds.shape[1] != self._classes_):
                fail("takes scores for {} classes, but {} has shape {}", self._classes_, preds, preds.shape)
            if proved((preds.shape[0], *preds.shape[2:]) != target.shape):
                message = "takes a class for each row of scores, but {} has shape {} and {} has shape {}"
                fail(message, preds, preds.shape, target, target.shape)
        elif self._task_ == "multiclass" and proved(preds.ndim == target.ndim):
            require_same_shape(preds, target)

    def _is_known_(self) -> bool:
        is_global = proved(self._options_.get("multidim_average", "global") == "global")
        return is_global and (self._task_ == "binary" or (self._task_ is not None and self._classes_ is not None))

    def compute(self) -> Any:
        average = self._options_.get("average", "macro")
        if not self._is_known_() or not is_constant(average):
            return unknown()
        is_per_class = self._task_ != "binary" and average in (None, "none")
        return some_tensor((self._classes_,) if is_per_class else ())


class Confusions(Score):
    def compute(self) -> Any:
        if not self._is_known_():
            return unknown()
        count = self._classes_
        shape = (2, 2) if self._task_ == "binary" else (count, count) if self._task_ == "multiclass" else (count, 2, 2)
        return some_tensor(shape, dtype_named("int64" if proved(self._options_.get("normalize") is None) else None))


class BinaryScore(Score):
    _task_ = "binary"


class MulticlassScore(Score):
    _task_ = "multiclass"


class MultilabelScore(Score):
    _task_ = "multilabel"

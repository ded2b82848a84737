"""Scores, which compare as many predictions as there are targets."""

from typing import Any

from tenon import array, fresh, is_constant, is_unknown, prod, proved, require, unknown, unknown_of

from .. import _data
from .pairwise import euclidean_distances, pairwise_distances


def _score(y_true: Any = None, y_pred: Any = None, *_: Any, **options: Any) -> Any:
    _data.require_paired(y_true, y_pred, options.get("y_score"), options.get("sample_weight"))
    average = options.get("average", "")
    return unknown() if is_unknown(average) or not proved(average is not None) else unknown_of(float)


def _error(y_true: Any, y_pred: Any, *, multioutput: Any = "uniform_average", **options: Any) -> Any:
    _data.require_paired(y_true, y_pred, options.get("sample_weight"))
    ours, theirs = _data.dense(y_true).shape, _data.dense(y_pred).shape
    if is_constant(len(ours)) and is_constant(len(theirs)):
        require(len(ours) <= 2, "takes a vector or a matrix, but {} has shape {}", y_true, ours)
        message = "needs as many outputs in both, but {} has shape {} and {} has shape {}"
        require(prod(ours[1:]) == prod(theirs[1:]), message, y_true, ours, y_pred, theirs)
    return unknown_of(float) if is_constant(multioutput) and multioutput != "raw_values" else unknown()


def confusion_matrix(y_true: Any, y_pred: Any, *, labels: Any = None, **options: Any) -> Any:
    _data.require_paired(y_true, y_pred)
    count = fresh("classes", 1) if proved(labels is None) else _data.count_of(labels)
    return array((count, count), None if options else _data.INT64)


def classification_report(y_true: Any, y_pred: Any, **_: Any) -> Any:
    _data.require_paired(y_true, y_pred)
    return unknown()


precision_recall_fscore_support = classification_report


def silhouette_samples(X: Any, labels: Any, **_: Any) -> Any:
    _data.require_paired(X, labels)
    return array((_data.count_of(X),))


def roc_curve(y_true: Any, y_score: Any, **_: Any) -> tuple[Any, Any, Any]:
    _data.require_paired(y_true, y_score)
    points = (fresh("thresholds", 1),)
    return array(points), array(points), array(points)


def precision_recall_curve(y_true: Any, y_score: Any, **_: Any) -> tuple[Any, Any, Any]:
    thresholds = roc_curve(y_true, y_score)[2]
    return array((len(thresholds) + 1,)), array((len(thresholds) + 1,)), thresholds


accuracy_score = adjusted_mutual_info_score = adjusted_rand_score = auc = average_precision_score = _score
balanced_accuracy_score = brier_score_loss = cohen_kappa_score = f1_score = fbeta_score = hamming_loss = _score
jaccard_score = log_loss = matthews_corrcoef = normalized_mutual_info_score = precision_score = _score
recall_score = roc_auc_score = silhouette_score = top_k_accuracy_score = zero_one_loss = _score
explained_variance_score = mean_absolute_error = mean_absolute_percentage_error = mean_squared_error = _error
mean_squared_log_error = median_absolute_error = r2_score = root_mean_squared_error = _error

"""Metrics of classifiers. Those with one rule share a class."""

from ._scores import BinaryScore, Confusions, MulticlassScore, MultilabelScore, Score

Accuracy = Precision = Recall = F1Score = AUROC = AveragePrecision = JaccardIndex = Score
BinaryAccuracy = BinaryPrecision = BinaryRecall = BinaryF1Score = BinaryAUROC = BinaryJaccardIndex = BinaryScore
MulticlassAccuracy = MulticlassPrecision = MulticlassRecall = MulticlassF1Score = MulticlassScore
MulticlassAUROC = MulticlassJaccardIndex = MulticlassScore
MultilabelAccuracy = MultilabelPrecision = MultilabelRecall = MultilabelF1Score = MultilabelAUROC = MultilabelScore
ConfusionMatrix = Confusions


class BinaryConfusionMatrix(Confusions):
    _task_ = "binary"


class MulticlassConfusionMatrix(Confusions):
    _task_ = "multiclass"

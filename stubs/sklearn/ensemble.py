"""Forests and boosting."""

from typing import Any

from tenon import array

from ._data import (
    FLOAT64,
)
from ._estimator import Classifier, Labeller, Regressor
from ._meta import MetaClassifier, MetaRegressor


class _Classifier(Classifier):
    def _learn_(self, x: Any) -> None:
        self.feature_importances_ = array((x.shape[1],), FLOAT64)


class _Regressor(Regressor):
    def _learn_(self, x: Any) -> None:
        self.feature_importances_ = array((x.shape[1],), FLOAT64)


class RandomForestClassifier(_Classifier):
    pass


class ExtraTreesClassifier(_Classifier):
    pass


class GradientBoostingClassifier(_Classifier):
    pass


class RandomForestRegressor(_Regressor):
    pass


class ExtraTreesRegressor(_Regressor):
    pass


class GradientBoostingRegressor(_Regressor):
    pass


class HistGradientBoostingClassifier(Classifier):
    pass


class HistGradientBoostingRegressor(Regressor):
    pass


# These hold other estimators, which decide what the samples may be.


class AdaBoostClassifier(MetaClassifier):
    pass


class BaggingClassifier(MetaClassifier):
    pass


class StackingClassifier(MetaClassifier):
    pass


class VotingClassifier(MetaClassifier):
    pass


class AdaBoostRegressor(MetaRegressor):
    pass


class BaggingRegressor(MetaRegressor):
    pass


class StackingRegressor(MetaRegressor):
    pass


class VotingRegressor(MetaRegressor):
    pass


class IsolationForest(Labeller):
    pass

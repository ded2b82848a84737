"""Decision trees."""

from typing import Any

from tenon import array

from ._data import (
    FLOAT64,
)
from ._estimator import Classifier, Regressor


class DecisionTreeClassifier(Classifier):
    def _learn_(self, x: Any) -> None:
        self.feature_importances_ = array((x.shape[1],), FLOAT64)


class DecisionTreeRegressor(Regressor):
    def _learn_(self, x: Any) -> None:
        self.feature_importances_ = array((x.shape[1],), FLOAT64)

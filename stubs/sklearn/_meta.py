"""Estimators that fit copies of others, which may be pipelines that take text or images."""

from typing import Any

from tenon import array, fresh

from ._data import (
    count_of,
    dense,
    require_paired,
)
from ._estimator import Classifier, Fit, Predictor, Regressor


class Meta(Predictor):
    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        require_paired(X, y)
        self._use_functions_()
        self._fit_ = Fit(array((count_of(X), fresh())), dense(y))
        return self

    def _input_(self, X: Any) -> Any:
        self._use_functions_()
        return array((count_of(X), fresh()))


class MetaClassifier(Meta, Classifier):
    pass


class MetaRegressor(Meta, Regressor):
    pass

"""The bases of estimators, which users extend too."""

from typing import Any

from _rules.partial import Partial
from tenon import forget, is_unknown, proved, unknown, unknown_of

from ._data import require_paired
from ._estimator import Estimator


class BaseEstimator(Partial):
    def set_params(self, **params: Any) -> Any:
        for name, value in params.items():
            if not proved("__" not in name):
                forget(self)
                break
            setattr(self, name, value)
        return self

    def set_output(self, *, transform: Any = None) -> Any:
        self._gives_tables_ = True
        return self


class TransformerMixin(Partial):
    def fit_transform(self, X: Any, y: Any = None, **fit_params: Any) -> Any:
        fitted = self.fit(X, **fit_params) if y is None else self.fit(X, y, **fit_params)
        return fitted.transform(X)


class _Scored(Partial):
    def score(self, X: Any, y: Any, sample_weight: Any = None) -> float:
        require_paired(self.predict(X), y)
        return unknown_of(float)


class ClassifierMixin(_Scored):
    pass


class RegressorMixin(_Scored):
    pass


def clone(estimator: Any, *, safe: Any = True) -> Any:
    if is_unknown(estimator) or not proved(isinstance(estimator, Estimator)):
        return unknown()
    return estimator._unfitted_()

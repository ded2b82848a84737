"""Gaussian processes."""

from typing import Any

from tenon import array, proved, unknown

from .._estimator import Classifier, Regressor


class GaussianProcessRegressor(Regressor):
    _leading_ = ("kernel",)

    def predict(self, X: Any, return_std: Any = False, return_cov: Any = False) -> Any:  # type: ignore[override]
        mean = Regressor.predict(self, X)
        if proved(not return_std and not return_cov):
            return mean
        if proved(return_std):
            return mean, array(mean.shape)
        return (mean, array((mean.shape[0], *mean.shape))) if proved(return_cov) else unknown()


class GaussianProcessClassifier(Classifier):
    _leading_ = ("kernel",)

"""Linear models."""

from typing import Any

from tenon import array, fresh

from ._estimator import Classifier, Regressor


class _Linear(Regressor):
    def _learn_(self, x: Any) -> None:
        self.coef_ = array((*self._outputs_(), x.shape[1]))


class _LinearClassifier(Classifier):
    def _learn_(self, x: Any) -> None:
        # Two classes share one row.
        rows = fresh("rows", 1)
        self.coef_ = array((rows, x.shape[1]))


class LinearRegression(_Linear):
    _keeps_column_ = True


class Ridge(_Linear):
    pass


class RidgeCV(_Linear):
    pass


class Lasso(_Linear):
    pass


class LassoCV(_Linear):
    pass


class ElasticNet(_Linear):
    pass


class ElasticNetCV(_Linear):
    pass


class BayesianRidge(_Linear):
    pass


class ARDRegression(_Linear):
    pass


class HuberRegressor(_Linear):
    pass


class SGDRegressor(_Linear):
    pass


class PoissonRegressor(_Linear):
    pass


class QuantileRegressor(_Linear):
    pass


class TheilSenRegressor(_Linear):
    pass


class RANSACRegressor(Regressor):
    pass


class LogisticRegression(_LinearClassifier):
    pass


class LogisticRegressionCV(_LinearClassifier):
    pass


class Perceptron(_LinearClassifier):
    pass


class SGDClassifier(_LinearClassifier):
    pass


class RidgeClassifier(Classifier):
    pass


class RidgeClassifierCV(Classifier):
    pass

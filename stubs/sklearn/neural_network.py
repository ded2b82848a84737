"""Multi-layer perceptrons."""

from ._estimator import Classifier, Regressor


class MLPClassifier(Classifier):
    pass


class MLPRegressor(Regressor):
    pass

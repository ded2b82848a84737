"""Discriminant analysis."""

from typing import Any

from tenon import array, fresh

from ._estimator import Classifier, Transformer


class LinearDiscriminantAnalysis(Classifier, Transformer):
    def _learn_(self, x: Any) -> None:
        # Data of low rank give fewer components than were asked for.
        self.explained_variance_ratio_ = array((fresh("components"),))

    def _width_(self, features: int) -> int:
        return fresh("components")


class QuadraticDiscriminantAnalysis(Classifier):
    pass

"""Nearest neighbours."""

from typing import Any

from tenon import array, fresh, fresh_shape, proved

from ._data import (
    INT64,
)
from ._estimator import Classifier, Estimator, Regressor


class NearestNeighbors(Estimator):
    def kneighbors(self, X: Any = None, n_neighbors: Any = None, return_distance: bool = True) -> Any:
        fit = self._seen_()
        rows = self._input_(X).shape[0] if not proved(X is None) else fresh() if fit is None else fit.x.shape[0]
        count = self._count_("n_neighbors", 5) if n_neighbors is None else n_neighbors
        positions = array((rows, count), INT64)
        return (array((rows, count)), positions) if return_distance else positions


class KernelDensity(Estimator):
    def score_samples(self, X: Any) -> Any:
        return array((self._input_(X).shape[0],))


class _Neighbours(NearestNeighbors):
    _leading_ = ("n_neighbors",)

    def _input_(self, X: Any) -> Any:
        """With no samples it works on those that it has seen."""
        return array(fresh_shape(2)) if proved(X is None) else Estimator._input_(self, X)


class KNeighborsClassifier(Classifier, _Neighbours):
    pass


class KNeighborsRegressor(Regressor, _Neighbours):
    _keeps_column_ = True

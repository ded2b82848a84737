"""Clustering."""

from typing import Any

from tenon import array

from ._data import (
    floating,
)
from ._estimator import Labeller, Transformer


class KMeans(Labeller, Transformer):
    _leading_ = ("n_clusters",)

    def _learn_(self, x: Any) -> None:
        Labeller._learn_(self, x)
        self.cluster_centers_ = array((self._count_("n_clusters", 8), x.shape[1]), floating(x.dtype))

    def _width_(self, features: int) -> int:
        return self._learned_("cluster_centers_")

    def _output_(self, X: Any, result: Any) -> Any:
        return Transformer._output_(self, None, result)


class MiniBatchKMeans(KMeans):
    def partial_fit(self, X: Any, *_: Any, **__: Any) -> Any:
        return self.fit(X)


class AffinityPropagation(Labeller):
    pass


class AgglomerativeClustering(Labeller):
    pass


class Birch(Labeller):
    pass


class DBSCAN(Labeller):
    pass


class HDBSCAN(Labeller):
    pass


class MeanShift(Labeller):
    pass


class OPTICS(Labeller):
    pass


class SpectralClustering(Labeller):
    pass

"""Random features."""

from typing import Any

from tenon import array

from ._estimator import Projection, Transformer


class RBFSampler(Transformer):
    def _learn_(self, x: Any) -> None:
        self.random_weights_ = array((x.shape[1], self._count_("n_components", 100)))

    def _width_(self, features: int) -> int:
        return self._learned_("random_weights_", 1)


class Nystroem(Projection):
    _leading_ = ("kernel",)

    def _learn_(self, x: Any) -> None:
        self.components_ = array((min(self._count_("n_components", 100), x.shape[0]), x.shape[1]))

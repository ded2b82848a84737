"""Embeddings in a few dimensions."""

from typing import Any

from tenon import array

from ._data import (
    UNKNOWN,
)
from ._estimator import Transformer


class _Embedding(Transformer):
    _leading_ = ("n_components",)

    def _learn_(self, x: Any) -> None:
        self.embedding_ = array((x.shape[0], self._count_("n_components", 2)))

    def _width_(self, features: int) -> int:
        return self._learned_("embedding_", 1)

    def _dtype_(self, x: Any) -> Any:
        return UNKNOWN


class TSNE(_Embedding):
    pass


class MDS(_Embedding):
    pass


class Isomap(_Embedding):
    pass


class LocallyLinearEmbedding(_Embedding):
    pass


class SpectralEmbedding(_Embedding):
    pass

"""Projections on fewer features."""

from typing import Any

from tenon import array, fresh, is_unknown, proved, require

from ._data import (
    UNKNOWN,
    floating,
    is_sparse,
)
from ._estimator import Estimator, Projection, Transformer


class PCA(Projection):
    def _learn_(self, x: Any) -> None:
        wanted = self._option_("n_components", None)
        is_full = proved(wanted is None) and proved(self._option_("svd_solver", "auto") == "auto")
        count = self._count_("n_components", None)
        if is_full and proved(self._is_dense_):
            count = min(x.shape)
        elif proved(count is wanted):
            message = "cannot find {} components in samples of shape {}"
            require(count <= x.shape[0] and count <= x.shape[1], message, count, x.shape)
        dtype = floating(x.dtype)
        self.n_components_ = count
        self.components_, self.mean_ = array((count, x.shape[1]), dtype), array((x.shape[1],), dtype)
        self.explained_variance_ = self.explained_variance_ratio_ = self.singular_values_ = array((count,), dtype)

    def fit(self, X: Any, y: Any = None) -> Any:
        self._is_dense_ = not is_unknown(X) and not is_sparse(X)
        return Estimator.fit(self, X)

    def _dtype_(self, x: Any) -> Any:
        fit = self._seen_()
        return floating(x.dtype) if fit is not None and proved(x.dtype == fit.x.dtype) else UNKNOWN

    def _output_(self, X: Any, result: Any) -> Any:
        return Transformer._output_(self, None, result)


class TruncatedSVD(Projection):
    _components_ = 2
    _output_ = PCA._output_

    def _learn_(self, x: Any) -> None:
        count = self._count_("n_components", 2)
        self.components_ = array((min(count, x.shape[0]), x.shape[1]))
        self.explained_variance_ratio_ = self.singular_values_ = array(self.components_.shape[:1])


class LatentDirichletAllocation(Projection):
    _components_ = 10
    _output_ = PCA._output_


class NMF(Projection):
    _output_ = PCA._output_


class IncrementalPCA(Projection):
    def partial_fit(self, X: Any, *_: Any, **__: Any) -> Any:
        return self.fit(X)


class FastICA(Projection):
    def _learn_(self, x: Any) -> None:
        count = self._count_("n_components", None) if proved(self._option_("whiten", True)) else fresh(at_least=1)
        self.components_ = array((min(count, *x.shape), x.shape[1]))


class KernelPCA(Transformer):
    _leading_ = ("n_components",)

    def _learn_(self, x: Any) -> None:
        count = self._count_("n_components", None) if proved(not self._option_("remove_zero_eig", False)) else fresh()
        self.eigenvalues_ = array((min(count, x.shape[0]),))

    def _width_(self, features: int) -> int:
        return self._learned_("eigenvalues_")

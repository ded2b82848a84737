"""Keeping some of the features."""

from typing import Any

from tenon import array, fresh

from ._estimator import Transformer


class _Selector(Transformer):
    def _learn_(self, x: Any) -> None:
        self._kept_ = array((fresh("features"),))

    def _width_(self, features: int) -> int:
        return self._learned_("_kept_")

    def _dtype_(self, x: Any) -> Any:
        return x.dtype


class SelectKBest(_Selector):
    _leading_ = ("score_func",)

    def _learn_(self, x: Any) -> None:
        self._kept_ = array((min(self._count_("k", 10, 0), x.shape[1]),))


class SelectPercentile(_Selector):
    pass


class VarianceThreshold(_Selector):
    pass

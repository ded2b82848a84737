"""Filling in missing values."""

from typing import Any

from tenon import array, fresh, proved, unknown

from ._data import (
    FLOAT64,
    UNKNOWN,
)
from ._estimator import Transformer


class SimpleImputer(Transformer):
    def _learn_(self, x: Any) -> None:
        # A feature that is always missing is dropped, and indicators may be added.
        is_plain = proved(self._option_("add_indicator", False) is False)
        is_kept = is_plain and proved(self._option_("keep_empty_features", False))
        self._kept_ = array((x.shape[1] if is_kept else fresh("features"),))

    def _width_(self, features: int) -> int:
        return self._learned_("_kept_")

    def _dtype_(self, x: Any) -> Any:
        return FLOAT64 if proved(x.dtype == FLOAT64) and proved(Transformer._dtype_(self, x) == FLOAT64) else UNKNOWN

    def inverse_transform(self, X: Any, *_: Any, **__: Any) -> Any:
        return unknown()


class KNNImputer(SimpleImputer):
    pass

"""Transformers for some of the columns."""

from typing import Any

from tenon import array, fresh, is_constant, is_unknown, proved, unknown

from ._data import (
    count_of,
    dense,
    is_known,
    is_sparse,
    is_table,
    matrix,
)
from ._estimator import Fit, Transformer
from .base import clone


def _columns(X: Any, key: Any) -> Any:
    if is_unknown(key) or not proved(isinstance(key, (list, str, int, slice))) or proved(key == []):
        return unknown()
    first = key[0] if isinstance(key, list) else key.start or key.stop if isinstance(key, slice) else key
    if is_table(X):
        return X.loc[:, key] if proved(isinstance(first, str)) else X.iloc[:, key] if is_constant(first) else unknown()
    return dense(X)[:, key] if proved(len(dense(X).shape) == 2) and not is_sparse(X) else unknown()


class ColumnTransformer(Transformer):
    _leading_ = ("transformers",)

    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        self.fit_transform(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None, **_: Any) -> Any:
        parts, rest = self._option_("transformers", None), self._option_("remainder", "drop")
        self._fit_ = None
        if is_unknown(parts) or not is_constant(len(parts)) or not is_constant(rest):
            return unknown()
        inputs = [(part[1], _columns(X, part[2])) for part in parts if not proved(part[1] == "drop")]
        results = [data if is_constant(step) else clone(step).fit_transform(data, y) for step, data in inputs]
        # Whether the result is sparse depends on how many zeros it has.
        if not all(is_known(result) and not is_sparse(result) for result in results):
            return unknown("may give a sparse matrix")
        width = sum(matrix(result).shape[1] for result in results) + (0 if rest == "drop" else fresh("remainder"))
        self._fit_, self._columns_ = Fit(dense(X), None), array((width,))
        return self.transform(X)

    def transform(self, X: Any, *_: Any, **__: Any) -> Any:
        return (
            unknown() if self._seen_() is None else self._output_(X, array((count_of(X), self._learned_("_columns_"))))
        )

    def inverse_transform(self, X: Any, *_: Any, **__: Any) -> Any:
        return unknown()

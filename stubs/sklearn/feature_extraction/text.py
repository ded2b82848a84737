"""Counting words."""

from typing import Any

from tenon import array, fresh

from .._data import Sparse, count_of
from .._estimator import Estimator, Fit


class CountVectorizer(Estimator):
    def fit(self, raw_documents: Any, *_: Any, **__: Any) -> Any:  # type: ignore[override]
        # `max_features` is only a bound.
        self._fit_, self._words_ = Fit(array(()), None), array((fresh("words", 1),))
        return self

    def transform(self, raw_documents: Any) -> Sparse:
        return Sparse((count_of(raw_documents), self._learned_("_words_")))

    def fit_transform(self, raw_documents: Any, y: Any = None) -> Sparse:
        return self.fit(raw_documents).transform(raw_documents)


class TfidfVectorizer(CountVectorizer):
    pass


class TfidfTransformer(Estimator):
    def transform(self, X: Any, copy: Any = True) -> Sparse:
        return Sparse(self._input_(X).shape)

    def fit_transform(self, X: Any, y: Any = None) -> Sparse:
        return self.fit(X).transform(X)

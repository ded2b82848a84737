"""Splitting data, and searching for options."""

import math
from typing import Any

from tenon import (
    array,
    assume,
    forget,
    fresh,
    is_constant,
    is_unknown,
    proved,
    repeated,
    unknown,
)

from ._data import (
    FLOAT64,
    INT64,
    count_of,
    dense,
    is_known,
    require_paired,
    take,
)
from ._estimator import Estimator
from ._meta import MetaClassifier


def _share(size: Any, count: int, rounding: Any) -> int:
    if is_unknown(size):
        return fresh("samples", 1)
    if proved(isinstance(size, int)):
        return size
    share = rounding(size * count) if is_constant(size) else fresh("samples", 1)
    assume(share >= 1)
    return share


def _split_sizes(count: int, test_size: Any, train_size: Any, default: float) -> tuple[int, int]:
    if proved(train_size is None):
        test = _share(default if proved(test_size is None) else test_size, count, math.ceil)
        assume(test < count)
        return count - test, test
    train = _share(train_size, count, math.floor)
    assume(train < count)
    return train, count - train if proved(test_size is None) else _share(test_size, count, math.ceil)


def train_test_split(
    *arrays: Any, test_size: Any = None, train_size: Any = None, stratify: Any = None, **_: Any
) -> Any:
    if not is_constant(len(arrays)) or not arrays:
        return unknown()
    require_paired(*arrays, stratify)
    known = [data for data in arrays if is_known(data)]
    sizes = _split_sizes(count_of(known[0]) if known else fresh("samples", 2), test_size, train_size, 0.25)
    return [take(data, size) for data in arrays for size in sizes]


class _Splitter(Estimator):
    _leading_ = ("n_splits",)
    _splits_ = 5

    def get_n_splits(self, *_: Any, **__: Any) -> int:
        return self._count_("n_splits", self._splits_)

    def _sizes_(self, count: int, at: int) -> tuple[int, int]:
        return fresh("samples"), fresh("samples")

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Any:
        require_paired(X, y, groups)
        count = count_of(X)
        return iter(
            repeated(self.get_n_splits(), lambda at: tuple([array((size,), INT64) for size in self._sizes_(count, at)]))
        )


class KFold(_Splitter):
    def _sizes_(self, count: int, at: int) -> tuple[int, int]:
        folds = self.get_n_splits()
        test = count // folds if proved(count % folds == 0) else (count + folds - 1 - at) // folds
        return count - test, test


class StratifiedKFold(_Splitter):
    _sizes_ = KFold._sizes_


class ShuffleSplit(_Splitter):
    _splits_ = 10

    def _sizes_(self, count: int, at: int) -> tuple[int, int]:
        return _split_sizes(count, self._option_("test_size", None), self._option_("train_size", None), 0.1)


class StratifiedShuffleSplit(_Splitter):
    _splits_ = 10
    _sizes_ = ShuffleSplit._sizes_


class GroupKFold(_Splitter):
    pass


class StratifiedGroupKFold(_Splitter):
    pass


class TimeSeriesSplit(_Splitter):
    pass


def cross_val_score(estimator: Any, X: Any, y: Any = None, *, cv: Any = None, scoring: Any = None, **_: Any) -> Any:
    require_paired(X, y)
    forget(scoring)
    if not is_unknown(cv) and proved(isinstance(cv, _Splitter)):
        cv = cv.get_n_splits()
    return array(
        (5 if proved(cv is None) else cv if not is_unknown(cv) and proved(isinstance(cv, int)) else fresh(),), FLOAT64
    )


def cross_val_predict(estimator: Any, X: Any, y: Any = None, *, method: Any = "predict", **_: Any) -> Any:
    require_paired(X, y)
    is_vector = is_constant(method) and method == "predict" and proved(len(dense(y).shape) == 1)
    return array((count_of(X),)) if is_vector else unknown()


class GridSearchCV(MetaClassifier):
    def predict(self, X: Any, *_: Any, **__: Any) -> Any:
        return array((count_of(X), *self._outputs_()))

    def score(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        return unknown()


class RandomizedSearchCV(MetaClassifier):
    predict, score = GridSearchCV.predict, GridSearchCV.score

"""Scaling and encoding."""

from typing import Any

from tenon import array, fresh, is_constant, proved, require, unknown

from ._data import (
    FLOAT64,
    INT64,
    UNKNOWN,
    Sparse,
    classes_in,
    count_of,
    dense,
    floating,
    is_known,
    is_sparse,
)
from ._estimator import Estimator, Fit, Transformer


class _Scaler(Transformer):
    def _dtype_(self, x: Any) -> Any:
        return floating(x.dtype)

    def partial_fit(self, X: Any, *_: Any, **__: Any) -> Any:
        return self.fit(X)

    def inverse_transform(self, X: Any, *_: Any, **__: Any) -> Any:
        """The scale broadcasts, so that of one feature fits any number."""
        x, fit = dense(X), self._seen_()
        if is_sparse(X) or not proved(len(x.shape) == 2):
            return array(x.shape) if not is_sparse(X) and is_known(X) else unknown()
        if fit is not None and all(proved(self._option_(name, True)) for name in ("with_std", "with_scaling")):
            message = "was fitted to {} features, but {} has shape {}"
            require(x.shape[1] == fit.x.shape[1] or fit.x.shape[1] == 1, message, fit.x.shape[1], X, x.shape)
        return array(x.shape, floating(x.dtype))


class StandardScaler(_Scaler):
    def _learn_(self, x: Any) -> None:
        if proved(self._option_("with_std", True)):
            self.mean_ = self.var_ = self.scale_ = array((x.shape[1],))


class MinMaxScaler(_Scaler):
    _leading_ = ("feature_range",)

    def _learn_(self, x: Any) -> None:
        self.min_ = self.scale_ = self.data_min_ = self.data_max_ = self.data_range_ = array((x.shape[1],))


class MaxAbsScaler(_Scaler):
    pass


class RobustScaler(_Scaler):
    pass


class PowerTransformer(Transformer):
    pass


class QuantileTransformer(Transformer):
    pass


class Normalizer(_Scaler):
    pass


class Binarizer(Transformer):
    def _dtype_(self, x: Any) -> Any:
        return x.dtype


def scale(X: Any, *_: Any, **options: Any) -> Any:
    x = dense(X)
    return (
        array(x.shape, floating(x.dtype))
        if is_known(X) and not is_sparse(X) and "return_norm" not in options
        else unknown()
    )


maxabs_scale = minmax_scale = robust_scale = normalize = scale


def _choose(count: int, picked: int) -> int:
    result = 1
    for at in range(picked):
        result = result * (count - at) // (at + 1)
    return result


class PolynomialFeatures(_Scaler):
    _leading_ = ("degree",)

    def _learn_(self, x: Any) -> None:
        degree, width = self._count_("degree", 2, 0), x.shape[1]
        is_mixed, bias = self._option_("interaction_only", False), self._option_("include_bias", True)
        if not all(is_constant(value) for value in (degree, is_mixed, bias)) or not is_constant(width) and degree > 1:
            count = fresh("terms", 1)
        elif is_mixed:
            count = bias + sum(_choose(width, order) for order in range(1, degree + 1))
        else:
            count = bias + _choose(width + degree, degree) - 1
        self.n_output_features_, self.powers_ = count, array((count, width), INT64)

    def _width_(self, features: int) -> int:
        return self._learned_("powers_")


class OrdinalEncoder(Transformer):
    def _dtype_(self, x: Any) -> Any:
        return FLOAT64 if proved(self._option_("dtype", None) is None) else UNKNOWN

    def inverse_transform(self, X: Any, *_: Any, **__: Any) -> Any:
        fit = self._seen_()
        return array((count_of(X), fresh("features", 1) if fit is None else fit.x.shape[1]))


class OneHotEncoder(OrdinalEncoder):
    def _learn_(self, x: Any) -> None:
        self._columns_ = array((fresh("categories"),))

    def _width_(self, features: int) -> int:
        return self._learned_("_columns_")

    def _output_(self, X: Any, result: Any) -> Any:
        sparse = self._option_("sparse_output", self._option_("sparse", True))
        if not is_constant(sparse) or not proved(not self._gives_tables_):
            return unknown()
        return Sparse(result.shape, result.dtype) if sparse else result


class LabelEncoder(Estimator):
    def fit(self, y: Any) -> Any:  # type: ignore[override]
        self._fit_ = Fit(dense(y), None)
        self.classes_ = array((classes_in(y),))
        return self

    def transform(self, y: Any) -> Any:
        count = count_of(y)
        return array((count,), UNKNOWN if proved(count == 0) else INT64)

    def fit_transform(self, y: Any) -> Any:
        return self.fit(y).transform(y)

    def inverse_transform(self, y: Any) -> Any:
        return array((count_of(y),))


class LabelBinarizer(Estimator):
    def fit(self, y: Any) -> Any:  # type: ignore[override]
        self._fit_ = Fit(dense(y), None)
        self._columns_ = array((fresh("classes", 1),))
        return self

    def transform(self, y: Any) -> Any:
        is_dense = proved(not self._option_("sparse_output", False))
        return array((count_of(y), self._learned_("_columns_"))) if is_dense else unknown()

    fit_transform = LabelEncoder.fit_transform


class MultiLabelBinarizer(LabelBinarizer):
    def fit(self, y: Any) -> Any:  # type: ignore[override]
        return LabelBinarizer.fit(self, None)


def label_binarize(y: Any, *, classes: Any, sparse_output: Any = False, **_: Any) -> Any:
    """Two classes share one column, unless `y` has a column for each already."""
    if not (proved(not sparse_output) and proved(len(dense(y).shape) == 1)):
        return unknown()
    count = count_of(classes)
    return array((count_of(y), count if proved(count > 2) else fresh("classes", 1)))

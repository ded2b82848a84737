"""What estimators have in common: options, and the sizes that fitting fixes."""

from typing import Any, NamedTuple

from tenon import (
    Shape,
    array,
    assume,
    duplicate,
    forget,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    require,
    unknown,
)

from ._data import FLOAT64, INT64, UNKNOWN, classes_in, dense, double, is_known, is_sparse, matrix, require_paired
from .base import BaseEstimator, ClassifierMixin, RegressorMixin, TransformerMixin


class Fit(NamedTuple):
    """The samples and the targets that an estimator has seen, as arrays."""

    x: Any
    y: Any


class Estimator(BaseEstimator):
    # The options that may be given by position.
    _leading_: tuple[str, ...] = ()
    _options_known_ = False
    _fit_: Any = None

    def __init__(self, *args: Any, **options: Any) -> None:
        self._options_known_ = is_constant(len(options)) and proved(len(args) <= len(self._leading_))
        if self._options_known_:
            for name, value in [*zip(self._leading_, args), *options.items()]:
                setattr(self, name, value)

    def __getattr__(self, name: str) -> Any:
        # A private method, or another way to fit, may change anything.
        if name.startswith(("_", "partial_fit", "fit_predict")) and not name.endswith("_"):
            forget(self)
        return BaseEstimator.__getattr__(self, name)

    def _use_functions_(self) -> None:
        """Fitting and predicting call the scorers, kernels and metrics among the options."""
        for value in list(vars(self).values()):
            if not is_unknown(value) and proved(callable(value)):
                forget(value)

    def _option_(self, name: str, default: Any) -> Any:
        return vars(self).get(name, default) if proved(self._options_known_) else unknown()

    def _count_(self, name: str, default: Any, least: int = 1) -> int:
        """An option that is a size, unless it is a rule for finding one."""
        value = self._option_(name, default)
        return value if not is_unknown(value) and proved(isinstance(value, int)) else fresh(name, least)

    def _unfitted_(self) -> Any:
        copy = duplicate(self, True)
        copy._fit_ = None
        return copy

    def _seen_(self) -> Any:
        fit = self._fit_
        return fit if not is_unknown(fit) and proved(fit is not None) and not is_unknown(fit.x) else None

    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        x = matrix(X)
        self._use_functions_()
        self._fit_ = Fit(x, dense(y))
        self.n_features_in_ = x.shape[1]
        self._learn_(x)
        return self

    def _learn_(self, x: Any) -> None:
        """Set the attributes that fitting gives."""

    def _input_(self, X: Any) -> Any:
        """`X` as an array, required to have the features that were seen."""
        self._use_functions_()
        x, fit = matrix(X), self._seen_()
        if fit is None:
            return x
        if is_known(X):
            message = "was fitted to {} features, but {} has shape {}"
            require(x.shape[1] == fit.x.shape[1], message, fit.x.shape[1], X, x.shape)
        return array((x.shape[0], fit.x.shape[1]), x.dtype)

    def _learned_(self, name: str, axis: int = 0) -> int:
        """A size of an array that fitting made."""
        value: Any = vars(self).get(name) if self._seen_() is not None else None
        return value.shape[axis] if not is_unknown(value) and proved(hasattr(value, "shape")) else fresh(at_least=1)


class Transformer(TransformerMixin, Estimator):
    """By default it keeps the shape."""

    _gives_tables_ = False

    def _width_(self, features: int) -> int:
        return features

    def _dtype_(self, x: Any) -> Any:
        fit = self._seen_()
        return UNKNOWN if fit is None else double(x.dtype, fit.x.dtype)

    def _output_(self, X: Any, result: Any) -> Any:
        """Sparse samples may stay sparse."""
        return result if proved(not self._gives_tables_) and not is_sparse(X) else unknown()

    def transform(self, X: Any, *_: Any, **__: Any) -> Any:
        x = self._input_(X)
        return self._output_(X, array((x.shape[0], self._width_(x.shape[1])), self._dtype_(x)))

    def inverse_transform(self, X: Any, *_: Any, **__: Any) -> Any:
        x, fit = dense(X), self._seen_()
        if fit is None or is_sparse(X) or not proved(len(x.shape) == 2):
            return unknown()
        width = self._width_(fit.x.shape[1])
        require(
            x.shape[1] == width, "undoes a transform that gives {} features, but {} has shape {}", width, X, x.shape
        )
        return array((x.shape[0], fit.x.shape[1]), self._dtype_(x))


class Projection(Transformer):
    """It gives `n_components` features."""

    _leading_ = ("n_components",)
    _components_: Any = None

    def _learn_(self, x: Any) -> None:
        self.components_ = array((self._count_("n_components", self._components_), x.shape[1]))

    def _width_(self, features: int) -> int:
        return self._learned_("components_")


class Predictor(Estimator):
    # Whether targets of shape [n, 1] give predictions of that shape. Most estimators flatten them, or did at some time.
    _keeps_column_ = False

    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        require_paired(X, y)
        return Estimator.fit(self, X, y)

    def partial_fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        return self.fit(X, y)

    def _outputs_(self) -> Shape:
        """The shape of one prediction."""
        fit = self._seen_()
        shape: Shape = () if fit is None or is_unknown(fit.y) else fit.y.shape
        if proved(len(shape) == 1) or (proved(len(shape) == 2) and (self._keeps_column_ or proved(shape[1] > 1))):
            return shape[1:]
        outputs = fresh_shape()
        assume(len(outputs) <= 1)
        return outputs


class Regressor(RegressorMixin, Predictor):
    def predict(self, X: Any, *settings: Any, **options: Any) -> Any:
        x, fit = self._input_(X), self._seen_()
        if settings or options:
            return unknown()
        dtype = UNKNOWN if fit is None or not proved(fit.y.dtype == FLOAT64) else double(x.dtype, fit.x.dtype)
        return array((x.shape[0], *self._outputs_()), dtype)


class Classifier(ClassifierMixin, Predictor):
    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        is_single = proved(len(dense(y).shape) == 1)
        self.classes_ = array((classes_in(y),)) if is_single else unknown()
        return Predictor.fit(self, X, y)

    def predict(self, X: Any, *_: Any, **__: Any) -> Any:
        x, fit, outputs = self._input_(X), self._seen_(), self._outputs_()
        is_kept = fit is not None and proved(len(outputs) == 0) and proved(fit.y.dtype == INT64)
        return array((x.shape[0], *outputs), INT64 if is_kept else UNKNOWN)

    def predict_proba(self, X: Any, *_: Any, **__: Any) -> Any:
        """Several outputs may give a list."""
        x = self._input_(X)
        return array((x.shape[0], self._learned_("classes_"))) if proved(len(self._outputs_()) == 0) else unknown()

    predict_log_proba = predict_proba

    def decision_function(self, X: Any, *_: Any, **__: Any) -> Any:
        return array((self._input_(X).shape[0], *fresh_shape()))


class Labeller(Estimator):
    """It gives each sample an integer, as a clustering or a detector of outliers does."""

    def _learn_(self, x: Any) -> None:
        self.labels_ = array((x.shape[0],))

    def predict(self, X: Any, *_: Any, **__: Any) -> Any:
        return array((self._input_(X).shape[0],))

    def fit_predict(self, X: Any, *_: Any, **__: Any) -> Any:
        return array((self.fit(X)._input_(X).shape[0],))

    decision_function = score_samples = predict

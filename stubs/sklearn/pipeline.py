"""Chains of transformers."""

from typing import Any

from tenon import (
    forget,
    is_constant,
    is_unknown,
    proved,
    unknown,
)

from ._estimator import Estimator
from .utils import Bunch


def _is_skipped(step: Any) -> bool:
    return is_constant(step)


def _fitted(step: Any, X: Any, y: Any) -> Any:
    """Fit a transformer, and give what it makes of `X`."""
    if _is_skipped(step):
        return X
    is_fused = is_unknown(step) or proved(hasattr(step, "fit_transform"))
    return step.fit_transform(X, y) if is_fused else step.fit(X, y).transform(X)


def _through(name: str) -> Any:
    def method(self: "Pipeline", X: Any, *args: Any, **options: Any) -> Any:
        steps = self._estimators_()
        if steps is None or options:
            return unknown()
        for step in steps[:-1]:
            X = X if _is_skipped(step) else step.transform(X)
        return X if _is_skipped(steps[-1]) else getattr(steps[-1], name)(X, *args)

    return method


class Pipeline(Estimator):
    def __init__(self, steps: Any, **options: Any) -> None:
        self.steps = steps
        # With a cache it fits copies.
        self._options_known_ = proved(options.get("memory") is None)

    def _estimators_(self) -> Any:
        steps = self.steps
        if is_unknown(steps) or not is_constant(len(steps)) or not steps or not proved(self._options_known_):
            forget(self)
            return None
        return [pair[1] for pair in steps]

    def set_params(self, **_: Any) -> Any:
        forget(self)
        return self

    set_output = set_params

    @property
    def named_steps(self) -> Any:
        return (
            unknown()
            if self._estimators_() is None
            else Bunch(**{name: step for name, step in self.steps if is_constant(name)})
        )

    def __getitem__(self, key: Any) -> Any:
        steps = self._estimators_()
        if steps is None or is_unknown(key):
            return unknown()
        if isinstance(key, slice):
            return Pipeline(self.steps[key])
        return steps[key] if isinstance(key, int) else self.named_steps[key]

    def __len__(self) -> int:
        return len(self.steps)

    def _last_(self, X: Any, y: Any) -> tuple[Any, Any]:
        """Fit all steps but the last, and give that with its input."""
        steps = self._estimators_()
        if steps is None:
            return unknown(), X
        for step in steps[:-1]:
            X = _fitted(step, X, y)
        return steps[-1], X

    def fit(self, X: Any, y: Any = None, *_: Any, **__: Any) -> Any:
        last, X = self._last_(X, y)
        if not _is_skipped(last):
            last.fit(X, y)
        return self

    def fit_transform(self, X: Any, y: Any = None, **_: Any) -> Any:
        return _fitted(*self._last_(X, y), y)

    def fit_predict(self, X: Any, y: Any = None, **_: Any) -> Any:
        last, X = self._last_(X, y)
        return last.fit_predict(X, y)

    decision_function = _through("decision_function")
    predict = _through("predict")
    predict_proba = _through("predict_proba")
    score = _through("score")
    transform = _through("transform")


def make_pipeline(*steps: Any, **options: Any) -> Pipeline:
    return Pipeline([(type(step).__name__.lower(), step) for step in steps], **options)

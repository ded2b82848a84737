"""The bundled data sets, and generators of others."""

from typing import Any

import pandas as pd
from tenon import array, dtype_named, fresh, is_constant, is_unknown, proved, repeated, unknown, unknown_of

from ._data import FLOAT64, INT64, dense
from .utils import Bunch


def _bundle(data: Any, target: Any, return_X_y: Any, as_frame: Any, names: Any = None, **more: Any) -> Any:
    if not (is_constant(return_X_y) and is_constant(as_frame)):
        return unknown()
    names = repeated(data.shape[1], lambda _: unknown_of(str)) if names is None else names
    if as_frame:
        data = pd.DataFrame(data, columns=names)
        target = pd.Series(target) if len(target.shape) == 1 else pd.DataFrame(target, columns=unknown())
    return (data, target) if return_X_y else Bunch(data=data, target=target, feature_names=names, **more)


def _classes(samples: int, features: int, classes: int, names: Any = None) -> Any:
    def load(*, return_X_y: Any = False, as_frame: Any = False) -> Any:
        data, target = array((samples, features), FLOAT64), array((samples,), INT64)
        return _bundle(data, target, return_X_y, as_frame, names and list(names), target_names=array((classes,)))

    return load


load_iris = _classes(150, 4, 3, ("sepal length (cm)", "sepal width (cm)", "petal length (cm)", "petal width (cm)"))
load_wine = _classes(178, 13, 3)
load_breast_cancer = _classes(569, 30, 2)


def load_digits(*, n_class: int = 10, return_X_y: Any = False, as_frame: Any = False) -> Any:
    count = 1797 if proved(n_class >= 10) else fresh("samples", 1)
    more = {"images": array((count, 8, 8), FLOAT64), "target_names": array((10,), INT64)}
    return _bundle(array((count, 64), FLOAT64), array((count,), INT64), return_X_y, as_frame, **more)


def load_diabetes(*, return_X_y: Any = False, as_frame: Any = False, scaled: Any = True) -> Any:
    names = ["age", "sex", "bmi", "bp", "s1", "s2", "s3", "s4", "s5", "s6"]
    return _bundle(array((442, 10), FLOAT64), array((442,), FLOAT64), return_X_y, as_frame, names)


def load_linnerud(*, return_X_y: Any = False, as_frame: Any = False) -> Any:
    return _bundle(array((20, 3), FLOAT64), array((20, 3), FLOAT64), return_X_y, as_frame)


def fetch_california_housing(*, return_X_y: Any = False, as_frame: Any = False, **_: Any) -> Any:
    names = ["MedInc", "HouseAge", "AveRooms", "AveBedrms", "Population", "AveOccup", "Latitude", "Longitude"]
    return _bundle(array((20640, 8), FLOAT64), array((20640,), FLOAT64), return_X_y, as_frame, names)


def fetch_olivetti_faces(*, return_X_y: Any = False, **_: Any) -> Any:
    single = dtype_named("float32")
    return _bundle(array((400, 4096), single), array((400,)), return_X_y, False, images=array((400, 64, 64), single))


def _total(n_samples: Any) -> int:
    """One count, or one for each class."""
    if is_unknown(n_samples):
        return fresh("samples", 1)
    if proved(isinstance(n_samples, int)):
        return n_samples
    return sum(n_samples) if proved(isinstance(n_samples, (list, tuple))) else fresh("samples", 1)


def _labelled(count: int, features: int) -> tuple[Any, Any]:
    return array((count, features), FLOAT64), array((count,), INT64)


def make_classification(n_samples: int = 100, n_features: int = 20, *, return_X_y: Any = True, **_: Any) -> Any:
    return _labelled(n_samples, n_features) if proved(return_X_y) else unknown()


def make_gaussian_quantiles(*, n_samples: int = 100, n_features: int = 2, mean: Any = None, **_: Any) -> Any:
    return _labelled(n_samples, n_features)


def make_moons(n_samples: Any = 100, **_: Any) -> tuple[Any, Any]:
    return _labelled(_total(n_samples), 2)


make_circles = make_moons


def make_blobs(
    n_samples: Any = 100, n_features: int = 2, *, centers: Any = None, return_centers: bool = False, **_: Any
) -> Any:
    if is_unknown(centers):
        n_features = fresh("features", 1)
    elif not proved(centers is None or isinstance(centers, int)):
        shape = dense(centers).shape
        n_features = shape[1] if proved(len(shape) == 2) else fresh("features", 1)
    data = _labelled(_total(n_samples), n_features)
    return (*data, array((fresh("centers", 1), n_features))) if return_centers else data


def make_regression(
    n_samples: int = 100, n_features: int = 100, *, n_targets: int = 1, coef: bool = False, **_: Any
) -> Any:
    def squeezed(count: int) -> Any:
        return (
            array((count, n_targets), FLOAT64).squeeze()
            if is_constant(count)
            else array((count,) if n_targets == 1 else (count, n_targets), FLOAT64)
        )

    data = array((n_samples, n_features), FLOAT64), squeezed(n_samples)
    return (*data, squeezed(n_features)) if coef else data


def make_swiss_roll(n_samples: int = 100, **_: Any) -> tuple[Any, Any]:
    return array((n_samples, 3), FLOAT64), array((n_samples,), FLOAT64)


make_s_curve = make_swiss_roll


def make_friedman1(n_samples: int = 100, n_features: int = 10, **_: Any) -> tuple[Any, Any]:
    return array((n_samples, n_features), FLOAT64), array((n_samples,), FLOAT64)

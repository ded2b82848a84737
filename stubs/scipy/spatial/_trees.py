"""Searching for near points, and hulls."""

from typing import Any

import numpy as np
from _rules.partial import Partial
from numpy._operands import is_number
from tenon import (
    array,
    fresh,
    is_constant,
    is_unknown,
    proved,
    require,
    unknown,
)

from scipy._arrays import FLOAT64, INT64, has_rank


class KDTree(Partial):
    def __init__(self, data: Any, *_: Any, **__: Any) -> None:
        x = np.asarray(data)
        require(len(x.shape) == 2, "takes points by coordinates, but {} has shape {}", data, x.shape)
        self.data, self.n, self.m = array(x.shape, FLOAT64), x.shape[0], x.shape[1]

    def query(self, x: Any, k: Any = 1, *_: Any, **__: Any) -> Any:
        shape = np.asarray(x).shape
        if is_unknown(self.m) or not is_constant(len(shape)) or not shape or not is_number(k):
            return unknown(), unknown()
        require(shape[-1] == self.m, "holds points of {} coordinates, but {} has shape {}", self.m, x, shape)
        shape = shape[:-1] if k == 1 else (*shape[:-1], k)
        return (array(shape, FLOAT64), array(shape, INT64)) if proved(len(shape) > 0) else (unknown(), unknown())


class ConvexHull(Partial):
    def __init__(self, points: Any, incremental: Any = False, qhull_options: Any = None) -> None:
        x = np.asarray(points)
        if has_rank(2, x) and proved(not incremental):
            self.points, self.vertices = array(x.shape, FLOAT64), array((fresh("vertices"),))
            self.simplices = array((fresh("facets"), x.shape[1]))


class Delaunay(Partial):
    def __init__(
        self, points: Any, furthest_site: Any = False, incremental: Any = False, qhull_options: Any = None
    ) -> None:
        x = np.asarray(points)
        if has_rank(2, x) and proved(not incremental):
            self.points, self.simplices = array(x.shape, FLOAT64), array((fresh("simplices"), x.shape[1] + 1))

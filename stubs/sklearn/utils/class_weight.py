"""Weights that balance classes."""

from typing import Any

from tenon import array

from .._data import FLOAT64, count_of


def compute_class_weight(class_weight: Any, classes: Any, y: Any, **_: Any) -> Any:
    return array((count_of(classes),), FLOAT64)


def compute_sample_weight(class_weight: Any, y: Any, **_: Any) -> Any:
    return array((count_of(y),), FLOAT64)

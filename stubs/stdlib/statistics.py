"""Averages. Those of known integers are worked out; the library sums floats exactly, which Tenon does not."""

from collections import Counter
from typing import Any

from _rules.constants import are_constants
from tenon import are_ints, is_constant, unknown, unknown_of


class StatisticsError(ValueError): ...


def _known(data: Any) -> Any:
    """The numbers, or `None`."""
    items = tuple(data)
    if not are_constants(items):
        unknown()()
        return None
    if not items:
        raise StatisticsError
    return items


def mean(data: Any) -> Any:
    items = _known(data)
    if items is None or not are_ints(items):
        return unknown()
    return sum(items) / len(items) if sum(items) % len(items) else sum(items) // len(items)


def fmean(data: Any, weights: Any = None) -> float:
    result = mean(data)
    return float(result) if weights is None and is_constant(result) else unknown_of(float)


def median_low(data: Any) -> Any:
    return unknown() if (items := _known(data)) is None else sorted(items)[(len(items) - 1) // 2]


def median_high(data: Any) -> Any:
    return unknown() if (items := _known(data)) is None else sorted(items)[len(items) // 2]


def median(data: Any) -> Any:
    if (items := _known(data)) is None:
        return unknown()
    return median_low(items) if len(items) % 2 else (median_low(items) + median_high(items)) / 2


def mode(data: Any) -> Any:
    return unknown() if (items := _known(data)) is None else Counter(items).most_common(1)[0][0]


def stdev(data: Any, *_: Any, **__: Any) -> Any:
    _known(data)
    return unknown()


pstdev = variance = pvariance = geometric_mean = harmonic_mean = stdev

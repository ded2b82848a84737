"""Measuring an image: contours, regions, histograms and matches."""

from typing import Any

from _rules.partial import Partial
from numpy._operands import are_numbers
from tenon import array, as_shape, dtype_named, fresh, fresh_shape, proved, unknown_of

from ._images import image, is_image, plane, same

_INT32, _FLOAT32, _FLOAT64 = dtype_named("int32"), dtype_named("float32"), dtype_named("float64")


def boundingRect(array: Any) -> tuple[int, int, int, int]:
    return unknown_of(int), unknown_of(int), fresh("width"), fresh("height")


def measure(*_: Any, **__: Any) -> float:
    return unknown_of(float)


def boxPoints(box: Any, points: Any = None) -> Any:
    return array((4, 2), _FLOAT32)


def connectedComponents(image: Any, *settings: Any, **options: Any) -> tuple[int, Any]:
    is_usual = len(settings) < 3 and "ltype" not in options
    return fresh("labels", 1), plane(image, _INT32 if is_usual else dtype_named(None))


def connectedComponentsWithStats(image: Any, *settings: Any, **options: Any) -> tuple[int, Any, Any, Any]:
    count, labels = connectedComponents(image, *settings, **options)
    return count, labels, array((count, 5), _INT32), array((count, 2), _FLOAT64)


def distanceTransform(src: Any, distanceType: Any, maskSize: Any, *settings: Any, **options: Any) -> Any:
    return plane(src, dtype_named(None) if settings or options else _FLOAT32)


def cornerHarris(src: Any, *_: Any, **__: Any) -> Any:
    return plane(src, _FLOAT32)


def calcHist(images: Any, channels: Any, mask: Any, histSize: Any, *_: Any, **__: Any) -> Any:
    """Versions differ on whether the counts of one channel are a column."""
    is_grid = are_numbers(histSize) and proved(len(histSize) > 1)
    return array(as_shape(histSize) if is_grid else fresh_shape(), _FLOAT32)


def matchTemplate(scene: Any, templ: Any, *_: Any, **__: Any) -> Any:
    """The larger of the two is searched for the other."""
    a, b = image(scene), image(templ)
    if not (is_image(a) and is_image(b)):
        return array(fresh_shape(), _FLOAT32)
    return array((abs(a.shape[0] - b.shape[0]) + 1, abs(a.shape[1] - b.shape[1]) + 1), _FLOAT32)


class _Equaliser(Partial):
    def apply(self, src: Any, dst: Any = None) -> Any:
        return same(src)


def createCLAHE(*_: Any, **__: Any) -> _Equaliser:
    return _Equaliser()

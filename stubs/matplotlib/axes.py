"""One plot, and what it needs of the data that it draws."""

from typing import Any

from _rules.inert import inert
from _rules.partial import Partial
from numpy import histogram_bin_edges, ndarray
from tenon import Shape, array, fail, is_constant, is_unknown, prod, proved, require, shape_of, unknown
from torch import Tensor

_PAIRED = "needs as many points in both, but {} has shape {} and {} has shape {}"


def _known_shape(data: Any) -> Shape | None:
    """The shape of data whose rank is known."""
    if is_unknown(data) or not proved(isinstance(data, (list, tuple, range)) or hasattr(data, "shape")):
        return None
    if isinstance(data, (list, tuple, range)):
        shape = shape_of(data)
        # Items of which nothing is known still count.
        return shape if is_constant(len(shape)) else None
    return data.shape if not is_unknown(data.shape) and is_constant(len(data.shape)) else None


def _is_array(data: Any) -> bool:
    return proved(isinstance(data, (ndarray, Tensor)))


def _need(condition: Any, operands: Any, message: str, *arguments: Any) -> None:
    """The length of a list that a loop filled is seldom known, and is not worth a run-time check here."""
    if all(_is_array(operand) for operand in operands):
        require(condition, message, *arguments)
    elif proved(not condition):
        fail(message, *arguments)


def _require_line(*coordinates: Any) -> None:
    shapes = [_known_shape(data) for data in coordinates]
    for data, shape in zip(coordinates, shapes):
        if shape is not None:
            require(len(shape) <= 2, "takes a vector or a matrix, but {} has shape {}", data, shape)
    if len(shapes) == 2 and (across := shapes[0]) is not None and (up := shapes[1]) is not None:
        x, y = coordinates
        _need(prod(across[:1]) == prod(up[:1]), coordinates, _PAIRED, x, across, y, up)


def _plot(*args: Any, data: Any = None, **_: Any) -> Any:
    """The arguments are groups of `x`, which may be left out, `y` and an optional format."""
    rest = args if proved(data is None) and is_constant(len(args)) else ()
    while rest and not any(is_unknown(value) for value in rest[:3]):
        group, rest = rest[:2], rest[2:]
        if rest and proved(isinstance(rest[0], str)):
            rest = rest[1:]
        _require_line(*[value for value in group if not proved(isinstance(value, str))])
    return unknown()


def _scatter(x: Any = None, y: Any = None, *_: Any, **__: Any) -> Any:
    across, up = _known_shape(x), _known_shape(y)
    if across is not None and up is not None:
        _need(prod(across) == prod(up), (x, y), _PAIRED, x, across, y, up)
    return unknown()


def _imshow(X: Any = None, *_: Any, **__: Any) -> Any:
    shape = _known_shape(X)
    if shape is not None:
        fits = len(shape) == 2 or (len(shape) == 3 and (shape[2] == 1 or shape[2] == 3 or shape[2] == 4))
        _need(fits, (X,), "takes [h, w], or [h, w, c] with 1, 3 or 4 channels, but {} has shape {}", X, shape)
    return unknown()


def _contour(*args: Any, data: Any = None, **_: Any) -> Any:
    """The arguments are `Z`, or `X, Y, Z`, and then perhaps the levels."""
    if proved(data is None) and is_constant(len(args)) and args:
        heights = args[2 if len(args) > 2 else 0]
        if (shape := _known_shape(heights)) is not None:
            require(len(shape) == 2, "takes a matrix of heights, but {} has shape {}", heights, shape)
    return unknown()


def _hist(x: Any = None, bins: Any = None, *_: Any, **__: Any) -> Any:
    shape = _known_shape(x)
    if shape is None or len(shape) != 1:
        return unknown()
    edges = histogram_bin_edges(array(shape), bins)
    return array((len(edges) - 1,)), array(edges.shape), unknown()


class Axes(Partial):
    plot = staticmethod(_plot)
    loglog = semilogx = semilogy = plot
    scatter = staticmethod(_scatter)
    imshow = staticmethod(_imshow)
    hist = staticmethod(_hist)
    contour = contourf = staticmethod(_contour)

    annotate = bar = barh = boxplot = errorbar = fill = fill_between = hlines = inert
    legend = matshow = pcolormesh = pie = quiver = set = set_xticklabels = set_xticks = set_yticklabels = inert
    set_xlim = set_ylim = set_yticks = stackplot = stem = step = text = violinplot = vlines = axis = inert

    def twinx(self, **_: Any) -> "Axes":
        return Axes()

    twiny = twinx


def _subplot(*_: Any, **options: Any) -> Any:
    """In three dimensions `plot` and `scatter` take other arguments."""
    return unknown() if "projection" in options or "axes_class" in options else Axes()

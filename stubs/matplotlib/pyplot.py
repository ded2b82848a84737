"""Drawing on the current plot."""

from typing import Any

from _rules.inert import inert
from tenon import is_unknown, proved, unknown

from . import axes as _axes
from . import cm
from . import image as _image
from .figure import Figure


def figure(*_: Any, **__: Any) -> Figure:
    return Figure()


def subplots(*args: Any, **options: Any) -> tuple[Figure, Any]:
    return Figure(), Figure().subplots(*args, **options)


def plot(*args: Any, **options: Any) -> Any:
    # The current plot may have three dimensions, and then takes a third coordinate, and stretches a short one.
    if proved(len(args) < 3) or (not is_unknown(args[2]) and proved(isinstance(args[2], str))):
        return _axes._plot(*args, **options)
    return unknown()


def get_cmap(name: Any = None, lut: Any = None) -> Any:
    return cm.viridis if not is_unknown(name) and proved(name is None or isinstance(name, str)) else unknown()


gcf = figure
subplot = _axes._subplot
loglog = semilogx = semilogy = _axes._plot
scatter = _axes._scatter
imshow = _axes._imshow
hist = _axes._hist
contour = contourf = _axes._contour
imread = _image.imread
imsave = savefig = _image.imsave

annotate = axis = bar = barh = boxplot = colorbar = errorbar = fill = fill_between = inert
hist2d = hlines = legend = matshow = pcolor = pcolormesh = pie = quiver = setp = inert
stackplot = stem = step = text = title = violinplot = vlines = xlim = xticks = ylim = yticks = inert

"""A page of plots."""

from typing import Any

from _rules.files import writes_method
from _rules.inert import inert
from _rules.partial import Partial
from tenon import proved, unknown

from .axes import _subplot


class Figure(Partial):
    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    colorbar = legend = suptitle = inert
    savefig = writes_method
    add_subplot = staticmethod(_subplot)

    def subplots(self, nrows: Any = 1, ncols: Any = 1, *, squeeze: Any = True, subplot_kw: Any = None, **_: Any) -> Any:
        # Several come in an array of objects, of which Tenon knows nothing.
        return _subplot() if proved(nrows == 1 and ncols == 1 and squeeze and subplot_kw is None) else unknown()

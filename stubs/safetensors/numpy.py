"""Files of arrays."""

from typing import Any

from _rules.inert import inert

from . import safe_open


def load_file(filename: Any, *_: Any, **__: Any) -> Any:
    return safe_open(filename, "np")._contents_()


save_file = inert

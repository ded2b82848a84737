"""Files of tensors."""

from typing import Any

from _rules.inert import inert

from . import safe_open


def load_file(filename: Any, *_: Any, **__: Any) -> Any:
    return safe_open(filename, "pt")._contents_()


save_file = inert

"""Files of arrays."""

from typing import Any

from _rules.files import writes

from . import safe_open


def load_file(filename: Any, *_: Any, **__: Any) -> Any:
    return safe_open(filename, "np")._contents_()


def save_file(tensors: Any, filename: Any, metadata: Any = None) -> None:
    writes(filename)

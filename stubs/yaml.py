"""PyYAML: reading the YAML files of a scenario."""

from typing import Any

from _rules.open_files import document_in
from tenon import is_unknown, proved, unknown


class SafeLoader: ...


class FullLoader: ...


class UnsafeLoader: ...


Loader = CLoader = CUnsafeLoader = UnsafeLoader
CSafeLoader = SafeLoader
CFullLoader = FullLoader


def safe_load(stream: Any) -> Any:
    return document_in(stream, "yaml")


full_load = unsafe_load = safe_load


def load(stream: Any, Loader: Any = FullLoader) -> Any:
    """A loader of the user's own may read anything in its own way."""
    if is_unknown(Loader) or not proved(Loader in (SafeLoader, FullLoader, UnsafeLoader)):
        return unknown("reads it at run time")
    return safe_load(stream)


def dump(data: Any, stream: Any = None, *_: Any, **__: Any) -> Any:
    return unknown()


safe_dump = dump

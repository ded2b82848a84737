"""Reading the TOML files of a scenario."""

from typing import Any

from _rules.open_files import document_in


def loads(source: Any, /) -> Any:
    return document_in(source, "toml")


load = loads

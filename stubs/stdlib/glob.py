"""Listing the files of a scenario by a pattern."""

from collections.abc import Iterator
from typing import Any

from _rules.paths import matching, some_names, text_of


def glob(pathname: Any, *, recursive: bool = False, **options: Any) -> list[str]:
    return some_names() if options else matching(text_of(pathname), hidden=False)


def iglob(pathname: Any, **options: Any) -> Iterator[str]:
    return iter(glob(pathname, **options))

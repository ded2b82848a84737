"""Reading the JSON files of a scenario."""

from typing import Any

from _rules.open_files import document_in
from tenon import forget, is_unknown, proved, unknown, unknown_of


def _with_hook(value: Any, hook: Any) -> Any:
    if is_unknown(value):
        forget(hook)
        return value
    if isinstance(value, dict):
        return hook({key: _with_hook(item, hook) for key, item in value.items()})
    return [_with_hook(item, hook) for item in value] if isinstance(value, list) else value


def loads(s: Any, *, object_hook: Any = None, object_pairs_hook: Any = None, **options: Any) -> Any:
    if options:
        forget((object_hook, object_pairs_hook, options))
        return unknown("reads it at run time")
    document = document_in(s, "json")
    if not proved(object_pairs_hook is None):
        return _with_hook(document, lambda entries: object_pairs_hook(list(entries.items())))
    return document if proved(object_hook is None) else _with_hook(document, object_hook)


def load(fp: Any, **options: Any) -> Any:
    return loads(fp, **options)


def dumps(obj: Any, **_: Any) -> str:
    unknown()
    return unknown_of(str)


def dump(obj: Any, fp: Any, **_: Any) -> None:
    unknown()

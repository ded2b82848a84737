"""Patches, which replace something for a while. A mock itself is an unknown value."""

from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Any

from tenon import is_constant, proved, unknown

DEFAULT = object()
_ABSENT = object()


def _named(path: Any) -> Any:
    if not is_constant(path):
        return unknown()
    first, *rest = path.split(".")
    found = import_module(first)
    for name in rest:
        found = getattr(found, name)
    return found


class _Patch:
    """Subclasses have `start` and `stop`."""

    start: Callable[[], Any]
    stop: Callable[[], None]
    # Whether a decorated function is given the replacement.
    passes_mock = False

    def __enter__(self) -> Any:
        return self.start()

    def __exit__(self, *exception: Any) -> None:
        self.stop()

    def __call__(self, function: Any) -> Any:
        if proved(isinstance(function, type)):
            return function

        @wraps(function)
        def patched(*args: Any, **kwargs: Any) -> Any:
            with self as new:
                return function(*args, new, **kwargs) if self.passes_mock else function(*args, **kwargs)

        return patched


class _AttributePatch(_Patch):
    def __init__(self, target: Any, attribute: Any, new: Any = DEFAULT, *_: Any, **options: Any) -> None:
        self.target, self.attribute, self.new, self.options = target, attribute, new, options
        self.passes_mock = proved(new is DEFAULT)

    def start(self) -> Any:
        # Unknown code makes the mock, and so may call a `side_effect`.
        new = unknown()(**self.options) if self.passes_mock else self.new
        self.old = getattr(self.target, self.attribute, _ABSENT)
        setattr(self.target, self.attribute, new)
        return new

    def stop(self) -> None:
        if proved(self.old is _ABSENT):
            delattr(self.target, self.attribute)
        else:
            setattr(self.target, self.attribute, self.old)


class _DictPatch(_Patch):
    def __init__(self, in_dict: Any, values: Any = (), clear: bool = False, **kwargs: Any) -> None:
        self.target = _named(in_dict) if proved(isinstance(in_dict, str)) else in_dict
        self.values, self.clears = dict(values, **kwargs), clear

    def start(self) -> Any:
        self.old = dict(self.target)
        if self.clears:
            self.target.clear()
        self.target.update(self.values)
        return self.target

    def stop(self) -> None:
        self.target.clear()
        self.target.update(self.old)


def patch(target: Any, *args: Any, **kwargs: Any) -> _Patch:
    owner, _, attribute = target.rpartition(".")
    return _AttributePatch(_named(owner), attribute, *args, **kwargs)


def _not_modelled(*args: Any, **kwargs: Any) -> Any:
    return unknown()(*args, **kwargs)


patch.object = _AttributePatch  # type: ignore[attr-defined]
patch.dict = _DictPatch  # type: ignore[attr-defined]
patch.multiple = patch.stopall = _not_modelled  # type: ignore[attr-defined]

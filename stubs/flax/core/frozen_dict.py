"""A dict that is changed only by copying."""

from typing import Any

from jax._pytree import MAPPING
from tenon import is_constant, is_unknown, unknown


class FrozenDict(dict):  # type: ignore[type-arg]
    _container_ = MAPPING

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def copy(self, add_or_replace: Any = ()) -> Any:
        return copy(self, add_or_replace)

    def pop(self, key: Any) -> Any:  # type: ignore[override]
        return pop(self, key)

    def unfreeze(self) -> Any:
        return unfreeze(self)


def _nested(kind: Any, value: Any) -> Any:
    if is_unknown(value) or not isinstance(value, dict):
        return value
    return kind({key: _nested(kind, item) for key, item in value.items()}) if is_constant(len(value)) else unknown()


def freeze(xs: Any) -> Any:
    return _nested(FrozenDict, xs)


def unfreeze(x: Any) -> Any:
    return _nested(dict, x)


def copy(x: Any, add_or_replace: Any = ()) -> Any:
    return unknown() if is_unknown(x) else _nested(type(x), {**x, **dict(add_or_replace)})


def pop(x: Any, key: Any) -> Any:
    if is_unknown(x):
        return unknown(), unknown()
    return _nested(type(x), {name: item for name, item in x.items() if name != key}), x[key]

"""Modules: data classes that are pytrees."""

import dataclasses
from typing import Any

from jax._pytree import Container, Fields
from tenon import field_names, is_constant, is_unknown, make_dataclass, proved


def field(*, converter: Any = None, static: Any = False, metadata: Any = None, **options: Any) -> Any:
    return dataclasses.field(metadata={"static": static, "converter": converter}, **options)


def static_field(**options: Any) -> Any:
    return field(static=True, **options)


def _option(cls: Any, name: str, option: str) -> Any:
    declared: Any = getattr(cls, name, None)
    return declared.metadata.get(option) if proved(isinstance(declared, dataclasses.Field)) else None


def _dynamic_fields(module: Any) -> Any:
    """Those that the instance holds: a property may stand for one that a base declares."""
    held, cls = vars(module), type(module)
    return [name for name in field_names(module) if not _option(cls, name, "static") and name in held]


class Module:
    __arrays__ = "jax"
    _container_: Container = Fields(_dynamic_fields)

    def __init_subclass__(cls, **_: Any) -> None:
        # A constructor that someone wrote is inherited, whatever fields the class adds. No other has a name.
        make_dataclass(cls, not is_constant(cls.__init__.__name__), False, False)

    def __setattr__(self, name: str, value: Any) -> None:
        converter = _option(type(self), name, "converter")
        object.__setattr__(self, name, value if is_unknown(converter) or converter is None else converter(value))

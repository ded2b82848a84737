"""Data classes that validate their fields. The validators are not run."""

from dataclasses import MISSING, field, fields
from typing import Any


def _init_with_extras(cls: Any) -> Any:
    def initialize(self: Any, **given: Any) -> None:
        for each in fields(cls):
            if each.name in given:
                setattr(self, each.name, given.pop(each.name))
            elif each.default_factory is not MISSING:
                setattr(self, each.name, each.default_factory())
            elif each.default is not MISSING:
                setattr(self, each.name, each.default)
        if hasattr(self, "__post_init__"):
            self.__post_init__(**given)
        else:
            for name, value in given.items():
                setattr(self, name, value)

    return initialize


def strict(cls: Any = None, *, accept_kwargs: bool = False) -> Any:
    def decorate(cls: Any) -> Any:
        if accept_kwargs:
            cls.__init__ = _init_with_extras(cls)
        return cls

    return decorate if cls is None else decorate(cls)


def validated_field(validator: Any, default: Any = MISSING, default_factory: Any = MISSING, **_: Any) -> Any:
    return field(default=default, default_factory=default_factory)


def as_validated_field(validator: Any) -> Any:
    return lambda *args, **options: validated_field(validator, *args, **options)

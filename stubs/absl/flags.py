"""Flags that any module may define."""

from dataclasses import MISSING
from typing import Any

from _rules.command_line import CommandLine, by_default, from_user
from tenon import in_scenario, is_constant, is_unknown, proved
from torch._inert import decorator_with_options, nothing

_values: dict[str, Any] = {}


class FlagHolder:
    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def value(self) -> Any:
        return _values[self.name]


class FlagValues:
    def __getattr__(self, name: str) -> Any:
        return _values[name]

    def __setattr__(self, name: str, value: Any) -> None:
        _values[name] = value

    def __getitem__(self, name: str) -> Any:
        return FlagHolder(name)

    def __call__(self, argv: Any, known_only: Any = False) -> Any:
        return from_user()

    def set_default(self, name: str, value: Any) -> None:
        _values[name] = CommandLine().value(f"--{name}", value)

    mark_as_parsed = nothing


FLAGS = FlagValues()


def command_line() -> CommandLine:
    line = CommandLine()
    if line.take(["flagfile"]) is not None:
        line.words = None
    return line


def define(name: str, value: Any) -> FlagHolder:
    _values[name] = value
    return FlagHolder(name)


def _of_type(kind: Any) -> Any:
    def define_flag(name: str, default: Any, *_: Any, short_name: Any = None, **__: Any) -> FlagHolder:
        # A flag with no default is seldom left out, and `mark_flag_as_required` may follow.
        default = MISSING if proved(default is None) else default
        if not is_unknown(default) and default is not MISSING and kind is not bool:
            default = kind(default)
        value = command_line().value(f"--{name}", default, kind, () if short_name is None else (short_name,))
        return define(name, value if default is not MISSING or is_constant(value) else from_user())

    return define_flag


def DEFINE_list(name: str, default: Any, *_: Any, **__: Any) -> FlagHolder:
    line = command_line()
    texts = line.take([name])
    if line.words is None or is_unknown(default) or (default is None and not texts):
        return define(name, from_user())
    if texts:
        return define(name, in_scenario(texts[0].split(","), f"`--{name} {texts[0]}`"))
    is_text = isinstance(default, str)
    return define(name, by_default((default.split(",") if default else []) if is_text else default, f"--{name}"))


def _of_several(name: str, *_: Any, **__: Any) -> FlagHolder:
    return define(name, from_user())


DEFINE_integer = _of_type(int)
DEFINE_float = _of_type(float)
DEFINE_string = DEFINE_enum = _of_type(str)
DEFINE_bool = DEFINE_boolean = _of_type(bool)
DEFINE_multi_integer = DEFINE_multi_float = DEFINE_multi_string = DEFINE_enum_class = _of_several
mark_flag_as_required = mark_flags_as_required = register_validator = nothing
validator = decorator_with_options

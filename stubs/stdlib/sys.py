"""The interpreter. Its version and platform are left unknown, so that code for each of them is checked."""

from typing import Any, NoReturn

from tenon import fresh, repeated, script_arguments, unknown_of

_count_ = fresh("argc", at_least=1)


def _command_line() -> list[str]:
    """A script that reads its arguments itself is seldom meant to be run with none, so then they are unknown."""
    words = script_arguments()
    return [unknown_of(str), *words] if words else repeated(_count_, lambda _: unknown_of(str))


argv = _command_line()
maxsize = 9223372036854775807


def exit(status: Any = None, /) -> NoReturn:
    raise SystemExit(status)

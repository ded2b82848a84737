"""The interpreter. Its version and platform are left unknown, so that code for each of them is checked."""

from typing import Any, NoReturn

from tenon import fresh, repeated, unknown_of

argv = repeated(fresh("argc", at_least=1), lambda _: unknown_of(str))
maxsize = 9223372036854775807


def exit(status: Any = None, /) -> NoReturn:
    raise SystemExit(status)

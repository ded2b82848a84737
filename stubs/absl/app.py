"""Starting a program whose flags are defined."""

from typing import Any

from tenon import fresh, repeated, unknown_of


class UsageError(Exception): ...


def run(main: Any, argv: Any = None, flags_parser: Any = None) -> None:
    words = repeated(fresh("argc", 1), lambda _: unknown_of(str))
    main(words if flags_parser is None else flags_parser(words))

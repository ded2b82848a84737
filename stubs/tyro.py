"""Command lines from data classes and functions."""

from dataclasses import MISSING, is_dataclass
from typing import Any

from _rules.command_line import CommandLine, arguments_from, from_user, record_from
from tenon import fresh, is_unknown, proved, repeated, unknown_of


def cli(f: Any, *, default: Any = MISSING, args: Any = None, return_unknown_args: Any = False, **_: Any) -> Any:
    line = CommandLine(args)
    # A word that is no option picks a subcommand or fills a positional field, which the annotations settle.
    if line.take_positional() is not None:
        line.words = None
    if is_unknown(f) or is_unknown(default) or not proved(callable(f)):
        result = from_user()
    elif is_dataclass(f):
        result = record_from(line, f, "", MISSING if default is None else default)
    else:
        given = arguments_from(line, f)
        result = from_user() if given is None else f(**given)
    return (result, repeated(fresh(), lambda _: unknown_of(str))) if return_unknown_args else result

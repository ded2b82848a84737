"""Command lines. The arguments are those of the scenario, and unknown where there is none."""

import sys
from typing import Any

from tenon import (
    fail,
    fresh,
    in_scenario,
    is_constant,
    is_unknown,
    one_of,
    proved,
    repeated,
    script_arguments,
    unknown_of,
)

from ._actions import SUPPRESS, Argument, BooleanOptionalAction, from_user, is_none
from ._matching import Line

OPTIONAL = "?"
ZERO_OR_MORE = "*"
ONE_OR_MORE = "+"
REMAINDER = "..."


class Namespace:
    def __init__(self, **kwargs: Any) -> None:
        for name, value in kwargs.items():
            setattr(self, name, value)

    def __contains__(self, key: str) -> bool:
        return hasattr(self, key)


def _known(words: Any) -> list[str] | None:
    if is_unknown(words) or words is None or not is_constant(len(words)):
        return None
    return list(words) if all([is_constant(word) for word in words]) else None


def _command_line() -> list[str] | None:
    """The script's arguments, with what it has done to `sys.argv`."""
    if is_unknown(sys.argv):
        return None
    if is_constant(len(sys.argv)):
        return _known(sys.argv[1:])
    added = len(sys.argv) - sys._count_  # type: ignore[attr-defined]
    return _known(sys.argv[-added:]) if proved(added > 0) else script_arguments()


class _Commands:
    def __init__(self, dest: str | None) -> None:
        self.dest = dest
        self.choices: dict[str, ArgumentParser] = {}
        self._names: list[str] = []

    def add_parser(self, name: str, *, aliases: Any = (), **kwargs: Any) -> "ArgumentParser":
        command = ArgumentParser(**kwargs)
        self._names.append(name)
        for each in (name, *aliases):
            self.choices[each] = command
        return command


class _Parse:
    """The values that a parser and its commands have given so far."""

    def __init__(self, words: list[str] | None, is_typed: bool) -> None:
        # Words that the program itself passes hold in every run.
        self.is_typed = is_typed
        self.values: dict[str, Any] = {}
        self.extras: list[str] = []
        self.problem: str | None = None
        self.words = words

    def read(self, parser: "ArgumentParser") -> None:
        commands = parser._commands
        given: dict[str, Any] = {}
        if self.words:
            line = Line(parser._actions, self.words, list(commands.choices) if commands else [], parser.allow_abbrev)
            self.words, self.problem = line.rest, self.problem or line.problem
            self.extras += line.extras
            for argument, flag, texts in line.matches:
                value = argument.given(flag, texts, given.get(argument.dest, argument.default))
                typed = " ".join([flag, *texts]).strip()
                given[argument.dest] = in_scenario(value, f"`{typed}`") if self.is_typed else value
        self.values.update({**parser._defaults, **self._omitted(parser._actions, given), **given})
        if commands is not None:
            self._read_command(commands)

    def _omitted(self, arguments: list[Argument], given: dict[str, Any]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        is_open = self.is_typed or self.words is None
        for argument in arguments:
            if argument.dest in given:
                continue
            if proved(argument.default == SUPPRESS) and not argument.required:
                if is_open and argument._action not in ("help", "version"):
                    values[argument.dest] = from_user()
            elif self.words is None:
                values[argument.dest] = from_user() if argument.dest in values else argument.any_value()
            elif argument.dest not in values:
                values[argument.dest] = argument.omitted() if is_open or argument.required else argument.plain_default()
        return values

    def _read_command(self, commands: _Commands) -> None:
        name = self.words.pop(0) if self.words else one_of(commands._names, "the command `{}`")
        if commands.dest is not None:
            self.values[commands.dest] = name
        if is_constant(name):
            return self.read(commands.choices[name])
        for each in commands._names:
            other = _Parse(self.words, self.is_typed)
            other.read(commands.choices[each])
            # Which of several commands sets a name is up to the user.
            self.values.update(
                {key: from_user() if key in self.values else value for key, value in other.values.items()}
            )


class ArgumentParser:
    def __init__(self, *_: Any, parents: Any = (), **settings: Any) -> None:
        self._actions: list[Argument] = [argument for parent in parents for argument in parent._actions]
        self._defaults: dict[str, Any] = {key: value for parent in parents for key, value in parent._defaults.items()}
        self._commands: _Commands | None = None
        self.allow_abbrev = settings.get("allow_abbrev", True)
        self.argument_default = settings.get("argument_default")
        self._replaces = proved(settings.get("conflict_handler") == "resolve")
        self._is_plain = is_none(settings.get("fromfile_prefix_chars")) and settings.get("prefix_chars", "-") == "-"

    def add_argument(self, *names: str, **settings: Any) -> Argument:
        argument = Argument(names, settings)
        if "default" not in settings and (argument.dest in self._defaults or not is_none(self.argument_default)):
            argument.default = self._defaults.get(argument.dest, self.argument_default)
        if self._replaces:
            self._actions = [old for old in self._actions if old._flag not in names]
        self._actions.append(argument)
        return argument

    def add_argument_group(self, *_: Any, **__: Any) -> "ArgumentParser":
        return self

    add_mutually_exclusive_group = add_argument_group

    def add_subparsers(self, *, dest: str | None = None, **_: Any) -> _Commands:
        self._commands = _Commands(dest)
        return self._commands

    def set_defaults(self, **kwargs: Any) -> None:
        self._defaults.update(kwargs)
        for argument in self._actions:
            argument.default = kwargs.get(argument.dest, argument.default)

    def get_default(self, dest: str) -> Any:
        defaults = [argument.default for argument in self._actions if argument.dest == dest]
        return defaults[0] if defaults else self._defaults.get(dest)

    def _parse_(self, args: Any, namespace: Any) -> tuple[Any, _Parse | None]:
        if is_unknown(self._actions) or not is_constant(len(self._actions)) or is_unknown(namespace):
            return from_user(), None
        is_typed = is_none(args) or (
            not is_unknown(args)
            and args is not None
            and not is_constant(len(args))
            and proved(len(args) == len(sys.argv) - 1)
        )
        words = _command_line() if is_typed else _known(args)
        parse = _Parse(words if self._is_plain or not words else None, is_typed)
        parse.read(self)
        if is_none(namespace):
            return Namespace(**parse.values), parse
        for name, value in parse.values.items():
            if not hasattr(namespace, name):
                setattr(namespace, name, value)
            elif not proved(words == [] and not is_typed):
                setattr(namespace, name, from_user())
        return namespace, parse

    def _refuse_(self, parse: _Parse | None, problem: str | None) -> None:
        if parse is not None and problem is not None:
            if parse.is_typed and script_arguments():
                fail(problem.replace("{}", "{ }"), code="invalid-argument")
            self.error(problem)

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        values, parse = self._parse_(args, namespace)
        if parse is not None:
            self._refuse_(parse, parse.problem or (f"does not know `{parse.extras[0]}`" if parse.extras else None))
        return values

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        values, parse = self._parse_(args, namespace)
        if parse is None or parse.words is None:
            return values, repeated(fresh(), lambda _: unknown_of(str))
        self._refuse_(parse, parse.problem)
        return values, parse.extras

    parse_intermixed_args = parse_args
    parse_known_intermixed_args = parse_known_args

    def print_help(self, file: Any = None) -> None:
        pass

    print_usage = print_help

    def exit(self, status: int = 0, message: str | None = None) -> None:
        raise SystemExit(status)

    def error(self, message: str) -> None:
        raise SystemExit(2)

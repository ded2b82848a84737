"""Command lines from decorators."""

from functools import wraps
from typing import Any

from _rules.partial import Partial
from tenon import is_unknown, one_of, proved, unknown
from torch._inert import decorator_with_options, nothing

from ._parameters import Argument, Choice, CommandLine, FloatRange, IntRange, Option, Path

INT, FLOAT, STRING, BOOL = int, float, str, bool


class ClickException(Exception): ...


class UsageError(ClickException): ...


class BadParameter(UsageError): ...


class Context(Partial):
    def fail(self, message: Any) -> None:
        raise UsageError(message)

    def exit(self, code: Any = 0) -> None:
        raise SystemExit(code)


def _parameters_of(function: Any) -> list[Any]:
    """What decorators have added to a function, or to one that it wraps."""
    if hasattr(function, "_parameters_"):
        return list(function._parameters_)
    return _parameters_of(function.__wrapped__) if hasattr(function, "__wrapped__") else []


class Command:
    def __init__(self, name: Any, callback: Any) -> None:
        self.name = name or callback.__name__.replace("_", "-")
        self.callback = callback
        self.params = _parameters_of(callback)

    def main(self, args: Any = None, *_: Any, **__: Any) -> Any:
        return self._run_(CommandLine(args))

    __call__ = main

    def _run_(self, line: CommandLine) -> Any:
        # What the options leave is for the arguments.
        options = [each for each in self.params if isinstance(each, Option)]
        arguments = [each for each in self.params if isinstance(each, Argument)]
        given: dict[str, Any] = {}
        each: Any
        for each in [*options, *arguments]:
            value = each.value(line)
            if each.is_exposed:
                # Which of several options sets a name is up to the user.
                given[each.name] = unknown() if each.name in given else value
        return self.callback(**given)


class Group(Command):
    def __init__(self, name: Any, callback: Any) -> None:
        super().__init__(name, callback)
        self.commands: dict[str, Any] = {}

    def add_command(self, cmd: Any, name: Any = None) -> None:
        if not is_unknown(cmd):
            self.commands[name or cmd.name] = cmd

    def command(self, name: Any = None, **_: Any) -> Any:
        return _decorator(Command, name, self.add_command)

    def group(self, name: Any = None, **_: Any) -> Any:
        return _decorator(Group, name, self.add_command)

    def _run_(self, line: CommandLine) -> Any:
        words = line.words or []
        cuts = [position for position, word in enumerate(words) if word in self.commands]
        if not cuts:
            super()._run_(line)
            name = one_of(list(self.commands), "the command `{}`")
            return unknown() if is_unknown(name) else self.commands[name]._run_(line)
        super()._run_(CommandLine(words[: cuts[0]]))
        return self.commands[words[cuts[0]]]._run_(CommandLine(words[cuts[0] + 1 :]))


def _decorator(kind: type[Command], name: Any, add: Any = nothing) -> Any:
    is_bare = proved(callable(name))

    def decorate(function: Any) -> Any:
        if is_unknown(function):
            return function
        made = kind(None if is_bare else name, function)
        add(made)
        return made

    return decorate(name) if is_bare else decorate


def command(name: Any = None, *_: Any, **__: Any) -> Any:
    return _decorator(Command, name)


def group(name: Any = None, *_: Any, **__: Any) -> Any:
    return _decorator(Group, name)


def _adding(parameter: Any) -> Any:
    def decorate(function: Any) -> Any:
        # The last decorator runs first.
        if not is_unknown(function) and isinstance(function, Command):
            function.params.insert(0, parameter)
        else:
            function._parameters_ = [parameter, *_parameters_of(function)]
        return function

    return decorate


def option(*names: str, **settings: Any) -> Any:
    return _adding(Option(names, settings))


def argument(*names: str, **settings: Any) -> Any:
    return _adding(Argument(names, settings))


def _passing(first: Any) -> Any:
    def decorate(function: Any) -> Any:
        @wraps(function)
        def call(*args: Any, **options: Any) -> Any:
            return function(first(), *args, **options)

        return call

    return decorate


pass_context = _passing(Context)
pass_obj = _passing(lambda: unknown())
version_option = help_option = decorator_with_options
echo = secho = nothing

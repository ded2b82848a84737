"""Command lines. A script is checked with its default sizes, and with its switches and choices set either way."""

from typing import Any

from tenon import fresh, is_constant, is_unknown, proved, repeated, unknown, unknown_of

SUPPRESS = "==SUPPRESS=="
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


class BooleanOptionalAction:
    pass


def _from_user() -> Any:
    return unknown("reads it from the command line")


class _Option:
    def __init__(self, names: tuple[str, ...], settings: dict[str, Any]) -> None:
        long = [name for name in names if name.startswith("--")]
        positional = len(names) == 0 or not names[0].startswith("-")
        self.dest = settings.get("dest") or (
            names[0] if positional else (long or names)[0].lstrip("-").replace("-", "_")
        )
        self.action = settings.get("action") or "store"
        self.nargs = settings.get("nargs")
        self.type = settings.get("type") or str
        self.default = settings.get("default")
        self.choices = settings.get("choices")
        self.required = self.nargs not in ("?", "*") if positional else settings.get("required", False)

    def _given(self) -> Any:
        """Whatever the user may type for this option."""

        def item(_: int) -> Any:
            return unknown_of(self.type) if proved(self.type in (int, float, str, bool)) else _from_user()

        if self.nargs is None or self.nargs == "?":
            return item(0)
        return repeated(self.nargs if isinstance(self.nargs, int) else fresh(at_least=int(self.nargs == "+")), item)

    def value(self, default: Any) -> Any:
        if proved(self.action in ("store_true", "store_false")) or proved(isinstance(default, bool)):
            return unknown_of(bool)
        if not proved(self.action == "store") or is_unknown(default):
            return _from_user()
        if self.required or (self.choices is not None and default is not None):
            return self._given()
        if default is None or proved(default == SUPPRESS):
            return _from_user()
        if isinstance(default, str):
            # An empty string stands for "not given", as `None` does.
            return self._given() if default == "" else self.type(default)
        return default


class _Subparsers:
    def __init__(self, parser: "ArgumentParser") -> None:
        self.parser = parser

    def add_parser(self, name: str, **kwargs: Any) -> "ArgumentParser":
        command = ArgumentParser(**kwargs)
        self.parser._commands.append(command)
        return command


class ArgumentParser:
    def __init__(self, *_: Any, parents: Any = (), **__: Any) -> None:
        self._options: list[_Option] = [option for parent in parents for option in parent._options]
        self._defaults: dict[str, Any] = {key: value for parent in parents for key, value in parent._defaults.items()}
        self._commands: list[ArgumentParser] = []

    def add_argument(self, *names: str, **settings: Any) -> _Option:
        option = _Option(names, settings)
        if "default" in settings:
            self._defaults.pop(option.dest, None)
        self._options.append(option)
        return option

    def add_argument_group(self, *_: Any, **__: Any) -> "ArgumentParser":
        return self

    add_mutually_exclusive_group = add_argument_group

    def add_subparsers(self, *, dest: str | None = None, **_: Any) -> _Subparsers:
        if dest is not None:
            self.add_argument(dest)
        return _Subparsers(self)

    def set_defaults(self, **kwargs: Any) -> None:
        self._defaults.update(kwargs)

    def _values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        found = [
            (option.dest, option.value(self._defaults.get(option.dest, option.default))) for option in self._options
        ]
        for name, value in found + [pair for command in self._commands for pair in command._values().items()]:
            # Which of several options or commands sets a name is up to the user.
            values[name] = _from_user() if name in values else value
        return {**self._defaults, **values}

    def parse_args(self, args: Any = None, namespace: Any = None) -> Any:
        if not proved(namespace is None):
            return _from_user()
        values = self._values()
        if proved(args is None) or (not is_unknown(args) and is_constant(len(args)) and len(args) == 0):
            return Namespace(**values)
        return Namespace(**{name: _from_user() for name in values})

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        return self.parse_args(args, namespace), repeated(fresh(), lambda _: unknown_of(str))

    parse_intermixed_args = parse_args

    def print_help(self, file: Any = None) -> None:
        pass

    print_usage = print_help

    def exit(self, status: int = 0, message: str | None = None) -> None:
        raise SystemExit(status)

    def error(self, message: str) -> None:
        raise SystemExit(2)

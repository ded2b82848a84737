"""Options and arguments, and the types that convert their texts."""

from typing import Any

from _rules.command_line import SCALARS, by_default, converted, from_user
from _rules.command_line import CommandLine as CommandLine
from tenon import in_scenario, is_constant, is_unknown, one_of, proved


class Choice:
    def __init__(self, choices: Any, case_sensitive: Any = True) -> None:
        self.choices = choices


def IntRange(*_: Any, clamp: Any = False, **__: Any) -> Any:
    return from_user() if clamp else int


def FloatRange(*_: Any, clamp: Any = False, **__: Any) -> Any:
    return from_user() if clamp else float


def Path(*_: Any, path_type: Any = None, **__: Any) -> Any:
    return path_type or str


class _Parameter:
    name: str

    def __init__(self, names: tuple[str, ...], settings: dict[str, Any]) -> None:
        self.names = names
        self.settings = settings
        self.is_exposed = settings.get("expose_value", True)
        self.default = settings.get("default")
        kind: Any = settings.get("type")
        self.choices = kind.choices if proved(isinstance(kind, Choice)) else None
        if proved(kind is None):
            kind = type(self.default) if is_constant(self.default) and self.default is not None else str
        self.kind = str if self.choices is not None else kind

    def _convert(self, given: Any) -> Any:
        if given is None:
            return None
        if is_unknown(self.kind) or not proved(callable(self.kind)) or not (is_constant(given) or self._is_plain()):
            return from_user()
        if self.kind is bool and isinstance(given, str):
            return converted(given, bool)
        # A type of the user's own has a method that needs the context.
        return self.kind(given) if self._is_plain() or not hasattr(self.kind, "convert") else from_user()

    def _is_plain(self) -> bool:
        return proved(self.kind in SCALARS)

    def _is_computed(self) -> bool:
        """Whether the value comes from code, the environment or several flags."""
        is_simple = not any(self.settings.get(each) for each in ("callback", "envvar", "multiple", "count", "prompt"))
        return not is_simple or "flag_value" in self.settings or proved(callable(self.default))

    def _value(self, flag: str, texts: list[str] | None, is_required: bool) -> Any:
        is_tuple = self.settings.get("nargs", 1) != 1
        if texts is not None:
            values = tuple([self._convert(text) for text in texts])
            return in_scenario(values if is_tuple else values[0], f"`{' '.join([flag, *texts])}`")
        if proved(self.default is None) and is_required:
            return from_user(self.kind) if self.choices is None else one_of(list(self.choices), f"`{flag} {{}}`")
        if is_tuple:
            return from_user() if self.default is None else by_default(tuple(self.default), flag)
        return by_default(self._convert(self.default), flag)


class Option(_Parameter):
    def __init__(self, names: tuple[str, ...], settings: dict[str, Any]) -> None:
        super().__init__(names, settings)
        self.flags = [name.partition("/")[0].strip() for name in names if name.startswith("-")]
        self.negations = [name.partition("/")[2].strip() for name in names if "/" in name]
        own = [name for name in names if not name.startswith("-")]
        self.flag = ([flag for flag in self.flags if flag.startswith("--")] or self.flags)[0]
        self.name = own[0] if own else self.flag.lstrip("-").replace("-", "_").lower()

    def value(self, line: CommandLine) -> Any:
        if self.negations or self.settings.get("is_flag"):
            is_given = line.take_switch(self.flags, self.negations)
            if line.words is None or self._is_computed():
                return from_user()
            if is_given is None:
                return by_default(self.settings.get("default", False), self.flag)
            return in_scenario(is_given if self.negations else not self.default, f"`{self.flag}`")
        texts = line.take(self.flags, 0 if self.settings.get("count") else self.settings.get("nargs", 1))
        if line.words is None or self._is_computed() or texts == []:
            return from_user()
        return self._value(self.flag, texts, self.settings.get("required", False))


class Argument(_Parameter):
    def __init__(self, names: tuple[str, ...], settings: dict[str, Any]) -> None:
        super().__init__(names, settings)
        self.name = names[0].replace("-", "_").lower()

    def value(self, line: CommandLine) -> Any:
        if line.words is None or self._is_computed() or self.settings.get("nargs", 1) != 1:
            # How many words it takes is not followed, so neither are those after it.
            line.words = None
            return from_user()
        word = line.take_positional()
        return self._value(self.name.upper(), None if word is None else [word], self.settings.get("required", True))

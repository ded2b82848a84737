"""One argument of a parser: the values that it takes when it is given, omitted or not known."""

from typing import Any

from tenon import fresh, in_scenario, is_constant, is_unknown, one_of, proved, repeated, unknown, unknown_of, unless_set

SUPPRESS = "==SUPPRESS=="
_WITHOUT_VALUES = ("store_true", "store_false", "store_const", "append_const", "count", "help", "version", "either")
_WITH_VALUES = ("store", "append", "extend")


class BooleanOptionalAction:
    pass


def from_user() -> Any:
    return unknown("reads it from the command line")


def is_none(value: Any) -> bool:
    return proved(value is None)


def _spelled(value: Any) -> str | None:
    """A value as it is typed."""
    if is_constant(value):
        return str(value) if is_constant(str(value)) else None
    if is_unknown(value) or not proved(isinstance(value, (list, tuple))) or not proved(0 < len(value) <= 8):
        return None
    words = [_spelled(item) if is_constant(item) else None for item in value]
    return None if None in words else " ".join(words)  # type: ignore[arg-type]


class Argument:
    def __init__(self, names: tuple[str, ...], settings: dict[str, Any]) -> None:
        self.option_strings = [name for name in names if name.startswith("-")]
        long = [name for name in names if name.startswith("--")]
        is_positional = not self.option_strings
        self.dest = settings.get("dest") or (
            names[0] if is_positional else (long or names)[0].lstrip("-").replace("-", "_")
        )
        action = settings.get("action", "store")
        if proved(action is BooleanOptionalAction):
            action = "either"
            self.option_strings += [f"--no-{name[2:]}" for name in long]
        is_standard = is_constant(action) and action in (*_WITHOUT_VALUES, *_WITH_VALUES)
        self._action = action if is_standard else "custom"
        self._flag = self.dest if is_positional else (long or names)[0]
        self.nargs = 0 if self._action in _WITHOUT_VALUES else settings.get("nargs")
        self.type: Any = settings.get("type")
        self.const = {"store_true": True, "store_false": False}.get(self._action, settings.get("const"))
        usual = {"store_true": False, "store_false": True, "help": SUPPRESS, "version": SUPPRESS}.get(self._action)
        self.default = settings.get("default", usual)
        self.choices: Any = settings.get("choices")
        self.required = self.nargs not in ("?", "*", "...") if is_positional else settings.get("required", False)

    def _is_single(self) -> bool:
        return self.nargs is None or self.nargs == "?"

    def _converted(self, text: Any) -> Any:
        return text if is_none(self.type) else self.type(text)

    def any_value(self) -> Any:
        """Whatever the user may type, or leave out."""
        default = self.default
        if self._action in ("store_true", "store_false", "either") or proved(isinstance(default, bool)):
            return unknown_of(bool) if self.required or proved(isinstance(default, bool)) else from_user()
        if self._action != "store" or not proved(self.required or (default is not None and default != SUPPRESS)):
            return from_user()
        kind = str if is_none(self.type) else self.type

        def item(_: int) -> Any:
            return unknown_of(kind) if proved(kind in (int, float, str, bool)) else from_user()

        if self._is_single():
            return item(0) if self.required or proved(type(default) in (kind, str)) else from_user()
        return repeated(self.nargs if isinstance(self.nargs, int) else fresh(at_least=int(self.nargs == "+")), item)

    def plain_default(self) -> Any:
        if not self.option_strings and self.nargs in ("*", "...") and is_none(self.default):
            return []
        return self._converted(self.default) if proved(isinstance(self.default, str)) else self.default

    def omitted(self) -> Any:
        """Its value in a scenario whose command line does not have it."""
        flag, default = self._flag, self.default
        if not proved(not self.required):
            is_choice = self._action == "store" and self.nargs is None and not is_unknown(self.choices)
            words = f"`{flag} {{}}`" if self.option_strings else "`{}`"
            if is_choice and proved(self.choices is None and self.type in (None, str)):
                return one_of(None, words)
            if is_choice and proved(self.choices is not None and len(self.choices) <= 8):
                return one_of(list(self.choices), words)
            return self.any_value()
        if is_none(default) or proved(default == "") or self._action != "store":
            value = default if proved(default == "") and not proved(self.type in (None, str)) else self.plain_default()
            return unless_set(value, self.any_value(), f"no `{flag}`", f"`{flag}`")
        text = _spelled(default)
        words = f"the default of `{flag}`" if text is None else f"`{flag} {text}`, the default"
        if proved(isinstance(default, bool)) or not is_none(self.choices):
            return unless_set(self.plain_default(), self.any_value(), words, f"another `{flag}`")
        return in_scenario(self.plain_default(), words)

    def refused(self, texts: list[str]) -> str | None:
        """A text that is surely none of its choices."""
        if is_unknown(self.choices) or self.choices is None or not proved(self.type in (None, str)):
            return None
        return next(iter([text for text in texts if proved(text not in self.choices)]), None)

    def given(self, flag: str, texts: list[str], earlier: Any) -> Any:
        """Its value once `flag` has come with these texts. `earlier` is that so far."""
        action = self._action
        if action == "either":
            return not (flag.startswith("--no-") and f"--{flag[5:]}" in self.option_strings)
        if action == "count":
            return (earlier or 0) + 1
        if action == "custom":
            return from_user()
        if texts:
            values = [self._converted(text) for text in texts]
            value = values[0] if self._is_single() else values
        else:
            value = self.const if self.nargs in (0, "?") else []
        if action == "extend":
            return [*(earlier or ()), *value]
        return [*(earlier or ()), value] if action in ("append", "append_const") else value

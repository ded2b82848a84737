"""The script's arguments, for the libraries that make a command line from parameters and fields."""

import inspect
from dataclasses import MISSING, fields, is_dataclass
from typing import Any

from tenon import (
    in_scenario,
    is_constant,
    is_unknown,
    one_of,
    proved,
    script_arguments,
    unknown,
    unknown_of,
    unless_set,
)

from _rules.literals import literal

SCALARS = (int, float, str, bool)


def from_user(kind: Any = None) -> Any:
    """Whatever the user may type for an option of this type."""
    if not is_unknown(kind) and proved(kind in SCALARS):
        return unknown_of(kind)
    return unknown("reads it from the command line")


def by_default(value: Any, flag: str) -> Any:
    """The value of an option that is left out. A script is also checked with each switch set."""
    if not is_constant(value):
        return in_scenario(value, f"the default of `{flag}`")
    if value is None or value == "":
        return unless_set(value, from_user(None if value is None else str), f"no `{flag}`", f"`{flag}`")
    words = f"`{flag} {value}`, the default"
    if isinstance(value, bool):
        return unless_set(value, from_user(bool), words, f"another `{flag}`")
    return in_scenario(value, words)


def converted(text: str, kind: Any) -> Any:
    """`text` as a value of this type. With no type, it is what it spells."""
    if is_unknown(kind) or kind is None:
        return literal(text)
    if kind is bool:
        return text.lower() in ("true", "t", "yes", "y", "on", "1")
    return kind(text) if kind in SCALARS else from_user()


def _is_option(word: str) -> bool:
    return word.startswith("-") and len(word) > 1 and word[1] not in ".0123456789"


def _spelling(flag: str) -> str:
    return flag.lstrip("-").replace("_", "-")


class CommandLine:
    """The words that no option has taken yet. `words` is `None` where they are not known."""

    def __init__(self, words: Any = None) -> None:
        words = script_arguments() if proved(words is None) else words
        is_known = not is_unknown(words) and words is not None and is_constant(len(words))
        self.words: Any = list(words) if is_known and all(is_constant(word) for word in words) else None

    def take(self, flags: list[str], most: int | None = 1) -> list[str] | None:
        """The texts after the last of these flags, at most `most` of them. `None` if no such flag is given."""
        wanted, found, rest = [_spelling(flag) for flag in flags], None, []
        room: int | None = 0
        for word in self.words or ():
            flag, equals, text = word.partition("=")
            if _is_option(word) and _spelling(flag) in wanted:
                found, room = ([text], 0) if equals else ([], most)
            elif found is not None and room != 0 and not _is_option(word):
                found.append(word)
                room = None if room is None else room - 1
            else:
                rest.append(word)
                room = 0
        if self.words is not None:
            self.words = rest
        return found

    def take_switch(self, on: list[str], off: list[str]) -> bool | None:
        """What `--flag`, `--flag=false` or a flag that turns it off says, or `None`."""
        texts = self.take(on, 0)
        if self.take(off, 0) is not None:
            return False
        return None if texts is None else not texts or converted(texts[0], bool)

    def take_positional(self) -> str | None:
        """The next word, unless it is an option."""
        return self.words.pop(0) if self.words and not _is_option(self.words[0]) else None

    def take_under(self, prefix: str) -> list[tuple[str, str]]:
        """The path and text of each option such as `--prefix.path=text`."""
        flags = [word.partition("=")[0] for word in self.words or () if word.startswith(f"--{prefix}.")]
        return [(flag[len(prefix) + 3 :], (self.take([flag]) or ["True"])[0]) for flag in flags]

    def value(self, flag: str, default: Any, kind: Any = None, other_flags: tuple[str, ...] = ()) -> Any:
        """What is typed for an option, or else its default, which is `MISSING` if it is required."""
        has_default = is_unknown(default) or default is not MISSING
        if (is_unknown(kind) or kind not in SCALARS) and has_default:
            kind = type(default) if is_constant(default) and default is not None else None
        if self.words is None:
            return from_user(kind if not has_default or proved(default is not None) else None)
        flags = [flag, *other_flags]
        is_sequence = has_default and not is_unknown(default) and isinstance(default, (tuple, list))
        if kind is bool:
            stem, _, name = flag.lstrip("-").rpartition(".")
            negated = [f"{stem}.{no}{name}".lstrip(".") for no in ("no", "no-")]
            texts = ["false"] if self.take(negated, 0) is not None else self.take(flags)
            texts = ["true"] if texts == [] else texts
        else:
            texts = self.take(flags, None if is_sequence else 1)
        if texts is None:
            if has_default:
                return by_default(default, flag)
            return one_of(None, f"`{flag} {{}}`") if proved(kind is str) else from_user(kind)
        if is_sequence and not (len(texts) == 1 and texts[0][:1] in "(["):
            given = type(default)([literal(text) for text in texts])
        else:
            given = converted(texts[0], kind) if texts else from_user(kind)
        return in_scenario(given, f"`{flag} {' '.join(texts)}`")


def _is_record(value: Any) -> bool:
    return not is_unknown(value) and is_dataclass(value)


def record_from(line: CommandLine, cls: Any, prefix: str = "", base: Any = MISSING) -> Any:
    """A data class with its fields from the command line. `base` is an instance that holds other defaults."""
    given = {}
    field: Any
    for field in fields(cls):
        if not field.init:
            continue
        default = field.default if base is MISSING else getattr(base, field.name)
        if base is MISSING and field.default_factory is not MISSING:
            default = field.default_factory()
        given[field.name] = _member(line, f"{prefix}{field.name}", default, getattr(field, "type", None))
    return cls(**given)


def _member(line: CommandLine, path: str, default: Any, kind: Any) -> Any:
    if _is_record(default) and not isinstance(default, type):
        return record_from(line, type(default), f"{path}.", default)
    if proved(default is MISSING) and _is_record(kind):
        return record_from(line, kind, f"{path}.")
    return line.value(f"--{path}", default, kind)


def arguments_from(line: CommandLine, function: Any, prefix: str = "") -> dict[str, Any] | None:
    """Keywords for a function, or for a class's constructor. `None` if its parameters are not known."""
    is_class = isinstance(function, type)
    signature = inspect.signature(function.__init__ if is_class else function)
    if is_unknown(signature):
        return None
    given = {}
    for each in list(signature.parameters.values())[int(is_class) :]:
        if each.kind not in (inspect.Parameter.VAR_POSITIONAL, inspect.Parameter.VAR_KEYWORD):
            default = MISSING if proved(each.default is inspect.Parameter.empty) else each.default
            given[each.name] = _member(line, f"{prefix}{each.name}", default, each.annotation)
    return given

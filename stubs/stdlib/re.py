"""Regular expressions, for known patterns on known ASCII text. Flags, look-around and back-references give unknowns."""

from typing import Any

from tenon import fresh, is_constant, proved, unknown, unknown_of


def _matches(pattern: Any, string: Any) -> Any:
    """Supplied by the evaluator: the spans of each match's groups, and the groups' names; or `None`."""


class Match:
    def __init__(self, string: str, spans: tuple[tuple[int, int], ...], names: tuple[str, ...]) -> None:
        self.string = string
        self._spans = spans
        self._names = names

    def span(self, group: Any = 0) -> tuple[int, int]:
        return self._spans[self._names.index(group) if isinstance(group, str) else group]

    def start(self, group: Any = 0) -> int:
        return self.span(group)[0]

    def end(self, group: Any = 0) -> int:
        return self.span(group)[1]

    def _text(self, group: Any, default: Any = None) -> Any:
        start, end = self.span(group)
        return default if start < 0 else self.string[start:end]

    __getitem__ = _text

    def group(self, first: Any = 0, *more: Any) -> Any:
        return tuple(self._text(group) for group in (first, *more)) if more else self._text(first)

    def groups(self, default: Any = None) -> tuple[Any, ...]:
        return tuple(self._text(group, default) for group in range(1, len(self._names)))

    def groupdict(self, default: Any = None) -> dict[str, Any]:
        return {name: self._text(name, default) for name in self._names if name}


class Pattern:
    def __init__(self, pattern: Any, flags: Any) -> None:
        self.pattern = pattern
        self._plain = is_constant(pattern) and isinstance(pattern, str) and proved(flags == 0)

    def _scan(self, string: Any, limit: int = 0, frame: str = "{}") -> Any:
        """The matches from left to right, all or the first `limit`; or `None` if they are not known."""
        found = _matches(frame.format(self.pattern), string) if self._plain else None
        return found and [Match(string, spans, found[1]) for spans in found[0][: limit or None]]

    def _first(self, string: Any, frame: str) -> Any:
        found = self._scan(string, 1, frame)
        return unknown() if found is None else [*found, None][0]

    def match(self, string: Any) -> Any:
        return self._first(string, "^(?:{})")

    def fullmatch(self, string: Any) -> Any:
        return self._first(string, "^(?:{})$")

    def search(self, string: Any) -> Any:
        return self._first(string, "{}")

    def finditer(self, string: Any) -> Any:
        found = self._scan(string)
        return unknown() if found is None else iter(found)

    def findall(self, string: Any) -> Any:
        found = self._scan(string)
        if found is None:
            return unknown()
        rows = [each.groups("") or (each.group(),) for each in found]
        return [row[0] if len(row) == 1 else row for row in rows]

    def split(self, string: Any, maxsplit: int = 0) -> Any:
        found = self._scan(string, maxsplit)
        if found is None:
            return unknown()
        parts, resume = [], 0
        for each in found:
            parts += [string[resume : each.start()], *each.groups()]
            resume = each.end()
        return [*parts, string[resume:]]

    def subn(self, repl: Any, string: Any, count: int = 0) -> tuple[Any, int]:
        found = self._scan(string, count)
        return self.sub(repl, string, count), fresh() if found is None else len(found)

    def sub(self, repl: Any, string: Any, count: int = 0) -> Any:
        plain = is_constant(repl) and isinstance(repl, str) and "\\" not in repl
        found = self._scan(string, count) if plain or proved(callable(repl)) else None
        if found is None:
            return unknown_of(str)
        result, resume = "", 0
        for each in found:
            result += string[resume : each.start()] + (repl if plain else repl(each))
            resume = each.end()
        return result + string[resume:]


def compile(pattern: Any, flags: Any = 0) -> Pattern:
    return pattern if proved(isinstance(pattern, Pattern)) else Pattern(pattern, flags)


def match(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return compile(pattern, flags).match(string)


def fullmatch(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return compile(pattern, flags).fullmatch(string)


def search(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return compile(pattern, flags).search(string)


def finditer(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return compile(pattern, flags).finditer(string)


def findall(pattern: Any, string: Any, flags: Any = 0) -> Any:
    return compile(pattern, flags).findall(string)


def split(pattern: Any, string: Any, maxsplit: int = 0, flags: Any = 0) -> Any:
    return compile(pattern, flags).split(string, maxsplit)


def sub(pattern: Any, repl: Any, string: Any, count: int = 0, flags: Any = 0) -> Any:
    return compile(pattern, flags).sub(repl, string, count)


def subn(pattern: Any, repl: Any, string: Any, count: int = 0, flags: Any = 0) -> Any:
    return compile(pattern, flags).subn(repl, string, count)


def escape(pattern: Any) -> Any:
    if not is_constant(pattern):
        return unknown()
    return "".join(["\\" + letter if letter in "()[]{}?*+-|^$\\.&~# \t\n\r\v\f" else letter for letter in pattern])

"""Regular expressions, for known patterns on known ASCII text: models decode their layouts from such strings.

Flags, look-around, back-references and the like give unknown results.
"""

from string import ascii_letters, digits, whitespace
from typing import Any

from tenon import is_constant, proved, unknown

# An atom is ("set", characters, wanted), ("group", number or None, alternatives), ("^",) or ("$",). An alternative is
# a list of pieces, each (atom, least, most, greedy). A state is a position and the spans of the groups so far.
_State = tuple[int, dict[int, tuple[int, int]]]

_CLASSES = {"d": digits, "w": ascii_letters + digits + "_", "s": whitespace + "\x1c\x1d\x1e\x1f"}
_CONTROLS = {"n": "\n", "t": "\t", "r": "\r"}
_QUANTIFIERS = {"*": (0, None), "+": (1, None), "?": (0, 1)}


def _escape(letter: str) -> Any:
    if letter.lower() in _CLASSES:
        return "set", _CLASSES[letter.lower()], letter.islower()
    if letter in _CONTROLS or not letter.isalnum():
        return "set", _CONTROLS.get(letter, letter), True
    return None


def _bracket(body: str) -> Any:
    """The atom for what stands between `[` and `]`."""
    wanted = not body.startswith("^")
    rest, members = body if wanted else body[1:], ""
    if rest == "" or rest.endswith("\\"):
        return None
    while rest:
        if rest[0] == "\\":
            atom = _escape(rest[1])
            if atom is None or not atom[2] or (rest[2:3] == "-" and rest[3:]):
                return None
            members, rest = members + atom[1], rest[2:]
        elif rest[1:2] == "-" and rest[2:]:
            if rest[2] == "\\":
                return None
            members += "".join([chr(code) for code in range(ord(rest[0]), min(ord(rest[2]), 127) + 1)])
            rest = rest[3:]
        else:
            members, rest = members + rest[0], rest[1:]
    return "set", members, wanted


def _atom(source: str) -> tuple[Any, str]:
    """The atom, other than a group, that `source` starts with, or `None`; and the text after it."""
    head, rest = source[0], source[1:]
    if head == "[":
        body, closer, rest = rest.partition("]")
        return _bracket(body) if closer else None, rest
    if head == "\\":
        return _escape(rest[0]) if rest else None, rest[1:]
    if head in "^$":
        return (head,), rest
    if head in "*+?{":
        return None, rest
    return ("set", "\n", False) if head == "." else ("set", head, True), rest


def _piece(atom: Any, source: str) -> tuple[Any, str]:
    """`atom` with the quantifier that `source` starts with, and the text after that."""
    if source[:1] in _QUANTIFIERS:
        (least, most), rest = _QUANTIFIERS[source[0]], source[1:]
    elif source[:1] == "{" and "}" in source and source[1 : source.index("}")].replace(",", "", 1).isdigit():
        body, _, rest = source[1:].partition("}")
        bounds = body.split(",")
        least, most = int(bounds[0] or 0), int(bounds[-1]) if bounds[-1] else None
    else:
        return (atom, 1, 1, True), source
    return (atom, least, most, rest[:1] != "?"), rest.removeprefix("?")


def _parse(source: str) -> tuple[Any, list[str]]:
    """The whole pattern as group 0, or `None` if it is beyond this module; and the name of each group."""
    names = [""]
    groups: list[Any] = [("group", 0, [[]])]
    while source:
        if source[0] == "|":
            groups[-1][2].append([])
            source = source[1:]
        elif source.startswith("(?:"):
            groups.append(("group", None, [[]]))
            source = source[3:]
        elif source[0] == "(":
            groups.append(("group", len(names), [[]]))
            name, _, source = source[4:].partition(">") if source.startswith("(?P<") else ("", "", source[1:])
            names.append(name)
        else:
            atom, source = (groups.pop(), source[1:]) if source[0] == ")" else _atom(source)
            if atom is None or not groups:
                return None, names
            piece, source = _piece(atom, source)
            groups[-1][2][-1].append(piece)
    return groups[0] if len(groups) == 1 else None, names


def _once(atom: Any, text: str, state: _State) -> list[_State]:
    """The states after a group or an anchor, the preferred one first."""
    start = state[0]
    if atom[0] != "group":
        return [state] if (start == 0 if atom[0] == "^" else text[start:] in ("", "\n")) else []
    results = []
    for alternative in atom[2]:
        states = [state]
        for piece in alternative:
            states = [after for before in states for after in _repeat(text, before, *piece)]
        results += states
    return results if atom[1] is None else [(end, {**spans, atom[1]: (start, end)}) for end, spans in results]


def _repeat(text: str, state: _State, atom: Any, least: int, most: int | None, greedy: bool) -> list[_State]:
    start, spans = state
    if atom[0] == "set":
        stop = start
        for character in text[start:][:most]:
            if (character in atom[1]) != atom[2]:
                break
            stop += 1
        return [(end, spans) for end in range(start + least, stop + 1)][:: -1 if greedy else 1]
    if most == 0:
        return [state]
    longer = []
    for after in _once(atom, text, state):
        if most == 1 or (least == 0 and after[0] == start):
            longer.append(after)
        else:
            longer += _repeat(text, after, atom, max(least - 1, 0), most and most - 1, greedy)
    if least > 0:
        return longer
    return [*longer, state] if greedy else [state, *longer]


class Match:
    def __init__(self, string: str, spans: dict[int, tuple[int, int]], names: list[str]) -> None:
        self.string = string
        self._spans = spans
        self._names = names

    def span(self, group: Any = 0) -> tuple[int, int]:
        return self._spans.get(self._names.index(group) if isinstance(group, str) else group, (-1, -1))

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
        readable = is_constant(pattern) and isinstance(pattern, str) and proved(flags == 0)
        self._root: Any
        self._root, self._names = _parse(pattern) if readable else (None, [])

    def _runs_on(self, string: Any) -> bool:
        return self._root is not None and is_constant(string) and isinstance(string, str) and string.isascii()

    def _at(self, string: str, start: int, least_end: int) -> Any:
        for end, spans in _once(self._root, string, (start, {})):
            if end >= least_end:
                return Match(string, spans, self._names)
        return None

    def _scan(self, string: str, limit: int = 0) -> list[Match]:
        """The matches from left to right: all of them, or the first `limit`."""
        found: list[Match] = []
        resume = 0
        for start in range(len(string) + 1):
            first = self._at(string, start, start) if start >= resume else None
            if first is not None:
                # An empty match may be followed by a longer one at the same place.
                second = self._at(string, start, start + 1) if first.end() == start else None
                found += [first] if second is None else [first, second]
                resume = found[-1].end()
                if 0 < limit <= len(found):
                    return found[:limit]
        return found

    def match(self, string: Any) -> Any:
        return self._at(string, 0, 0) if self._runs_on(string) else unknown()

    def fullmatch(self, string: Any) -> Any:
        return self._at(string, 0, len(string)) if self._runs_on(string) else unknown()

    def search(self, string: Any) -> Any:
        return [*self._scan(string, 1), None][0] if self._runs_on(string) else unknown()

    def finditer(self, string: Any) -> Any:
        return iter(self._scan(string)) if self._runs_on(string) else unknown()

    def findall(self, string: Any) -> Any:
        if not self._runs_on(string):
            return unknown()
        rows = [found.groups("") or (found.group(),) for found in self._scan(string)]
        return [row[0] if len(row) == 1 else row for row in rows]

    def split(self, string: Any, maxsplit: int = 0) -> Any:
        if not self._runs_on(string):
            return unknown()
        parts, resume = [], 0
        for found in self._scan(string, maxsplit):
            parts += [string[resume : found.start()], *found.groups()]
            resume = found.end()
        return [*parts, string[resume:]]

    def sub(self, repl: Any, string: Any, count: int = 0) -> Any:
        plain = is_constant(repl) and isinstance(repl, str) and "\\" not in repl
        if not self._runs_on(string) or not (plain or proved(callable(repl))):
            return unknown()
        result, resume = "", 0
        for found in self._scan(string, count):
            result += string[resume : found.start()] + (repl if plain else repl(found))
            resume = found.end()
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

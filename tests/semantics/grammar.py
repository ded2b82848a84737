"""The rules that programs are made of, read from `rules/TOPIC.txt`.

`== number` and `== test` head lists of expressions, one to a line. `== block NAME` heads one group of statements, and
`== block NAME in loop` one that needs that context. In a rule:

- `<number>` is an integer that is not negative, `<test>` a condition, and `<block>` some statements.
- `<block +loop>` adds to the context around it, and `<block function>` replaces it.
- `<var>`, `<digit>` and `<error>` are one of a few words, and `<share>` lets a function assign the variables.
- `$name` is a name of that one use of the rule.

Every rule ends in a bounded number of steps. None drops a generator that is suspended inside a `try`, since only
reference counts decide when that `finally` runs.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HOLE = re.compile(r"<(block|number|test|var|digit|error)((?: \+?\w+)*)>")
VARIABLES = ("a", "b", "c")
WORDS = {"var": VARIABLES, "digit": tuple("1234567"), "error": ("ValueError", "KeyError", "IndexError")}
# Every program may use the rules of this topic.
CORE = "core"


@dataclass(frozen=True)
class Rule:
    topic: str
    kind: str
    name: str
    text: str
    needs: frozenset[str] = frozenset()

    @property
    def nests(self) -> bool:
        return f"<{self.kind}" in self.text


def read(path: Path) -> Iterator[Rule]:
    for section in re.split(r"^== ", path.read_text(encoding="utf-8"), flags=re.MULTILINE)[1:]:
        heading, text = section.strip().split("\n", 1)
        title, _, needs = heading.partition(" in ")
        kind, _, name = title.partition(" ")
        if kind == "block":
            yield Rule(path.stem, kind, name, text, frozenset(needs.split()))
        else:
            yield from (Rule(path.stem, kind, line, line) for line in text.splitlines())


RULES = [rule for path in sorted((Path(__file__).parent / "rules").glob("*.txt")) for rule in read(path)]
TOPICS = sorted({rule.topic for rule in RULES} - {CORE})

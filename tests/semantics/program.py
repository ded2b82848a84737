"""Programs as trees of rules: growing one from a seed, printing it, and listing the smaller ones."""

from __future__ import annotations

import itertools
import random
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum
from functools import cached_property

from .grammar import CORE, HOLE, RULES, TOPICS, VARIABLES, WORDS, Rule

# What all rules share: how each name starts, and the numbers that are read from it at the end.
STATE = {
    "a": ("a = 1", ["a"]),
    "b": ("b = 2", ["b"]),
    "c": ("c = 3", ["c"]),
    "xs": ("xs = [4, 5]", ["len(xs)", "sum(xs)"]),
    "table": ('table = {"k": 6}', ["len(table)", 'table["k"]']),
    "box": ("class Box:\n    size = 8\nbox = Box()\nbox.size = 7", ["box.size"]),
}
MODULES = "abc bisect collections contextlib copy dataclasses enum functools heapq itertools math operator outside"


@dataclass(frozen=True)
class Use:
    """A rule, with something for each of its holes."""

    rule: Rule
    parts: tuple[Part, ...]


# A word, an expression, or the statements of a block.
Part = str | Use | tuple[Use, ...]


class Home(Enum):
    """Where the program's statements are. The value is how its functions reach the variables."""

    MODULE = "global"
    FUNCTION = "nonlocal"


@dataclass(frozen=True)
class Program:
    seed: int
    topic: str
    home: Home
    body: tuple[Use, ...]

    @cached_property
    def text(self) -> str:
        body = show(self.body, itertools.count(1))
        used = [name for name in STATE if re.search(rf"(?<![\w.\"']){name}\b", body)]
        shared = ", ".join(name for name in used if name in VARIABLES)
        body = body.replace("<share>", f"{self.home.value} {shared}" if shared else "pass")
        readings = [f"seen = torch.zeros({number})" for name in used for number in STATE[name][1]]
        body = "\n".join([*(STATE[name][0] for name in used), body, *readings])
        if self.home is Home.FUNCTION:
            body = f"def main():\n{textwrap.indent(body, '    ')}\nmain()"
        imports = [module for module in MODULES.split() if f"{module}." in body]
        return f"import {', '.join([*imports, 'torch'])}\n{body}\n"

    def smaller(self) -> Iterator[Program]:
        return (replace(self, body=body) for body in smaller_blocks(self.body))

    def rule_names(self) -> set[str]:
        """What the program is about."""
        return {use.rule.name for use in uses(self.body) if use.rule.topic != CORE}


def uses(part: Part) -> Iterator[Use]:
    if isinstance(part, Use):
        yield part
    if not isinstance(part, str):
        for inner in part.parts if isinstance(part, Use) else part:
            yield from uses(inner)


def show(part: Part, serials: Iterator[int]) -> str:
    if isinstance(part, str):
        return part
    if isinstance(part, tuple):
        return "\n".join(show(use, serials) for use in part) or "pass"
    text, parts = part.rule.text, iter(part.parts)
    if "$" in text:
        text = re.sub(r"\$(\w+)", rf"\1_{next(serials)}", text)

    def fill(hole: re.Match[str]) -> str:
        line = text[: hole.start()].rpartition("\n")[2]
        return show(next(parts), serials).replace("\n", f"\n{line}")

    filled = HOLE.sub(fill, text)
    is_bare = part.rule.kind == "block" or re.fullmatch(r"[\w.]+(\([^()]*\))?", filled)
    return filled if is_bare else f"({filled})"


def smaller_uses(use: Use) -> Iterator[Use]:
    for at, part in enumerate(use.parts):
        others: list[Part] = []
        if isinstance(part, tuple):
            others += smaller_blocks(part)
        elif isinstance(part, Use):
            others += ["True", "False"] if part.rule.kind == "test" else ["9"]
            others += [inner for inner in part.parts if isinstance(inner, Use) and inner.rule.kind == part.rule.kind]
            others += smaller_uses(part)
        yield from (replace(use, parts=(*use.parts[:at], other, *use.parts[at + 1 :])) for other in others)


def smaller_blocks(block: tuple[Use, ...]) -> Iterator[tuple[Use, ...]]:
    for at, use in enumerate(block):
        inner = [part for part in use.parts if isinstance(part, tuple)]
        for others in [(), *inner, *((other,) for other in smaller_uses(use))]:
            yield (*block[:at], *others, *block[at + 1 :])


@dataclass
class Grower:
    chance: random.Random
    topics: frozenset[str]
    # A rule that is favoured until it has been used.
    wanted: Rule | None

    def use(self, kind: str, context: frozenset[str], depth: int) -> Use:
        rules = [rule for rule in RULES if rule.kind == kind and rule.needs <= context]
        rules = [rule for rule in rules if depth > 0 or not rule.nests]
        own = [rule for rule in rules if rule.topic in self.topics]
        # A jump such as `break` has few places where it fits, so it is favoured there.
        jumps = [rule for rule in rules if rule.needs - {"observed"}]
        core = [rule for rule in rules if rule.topic == CORE]
        pools = [([rule for rule in own if rule is self.wanted], 8), (own, 1 + 2 * depth), (jumps, 1), (core, 3)]
        (pool,) = self.chance.choices([pool for pool, _ in pools], [weight * bool(pool) for pool, weight in pools])
        rule = self.chance.choice(pool)
        if rule is self.wanted:
            self.wanted = None
        return Use(rule, tuple(self.fill(hole, kind, context, depth) for hole in HOLE.finditer(rule.text)))

    def fill(self, hole: re.Match[str], outer: str, context: frozenset[str], depth: int) -> Part:
        kind, words = hole[1], hole[2].split()
        if kind in WORDS:
            return self.chance.choice(WORDS[kind])
        if kind != "block":
            return self.use(kind, frozenset(), self.chance.randrange(2) if outer == "block" else 0)
        kept = context if all(word.startswith("+") for word in words) else frozenset()
        return self.block(kept | {word.lstrip("+") for word in words}, self.chance.randrange(depth))

    def block(self, context: frozenset[str], depth: int) -> tuple[Use, ...]:
        return tuple(self.use("block", context, depth) for _ in range(self.chance.choice([1, 1, 2])))


def candidates(seed: int, rule: Rule) -> Iterator[Program]:
    """Programs that use the rule, among others of its topic and of a second. Some raise what nothing catches."""
    chance = random.Random(seed)
    for _ in range(1000):
        grower = Grower(chance, frozenset([rule.topic, chance.choice(TOPICS)]), rule)
        program = Program(seed, rule.topic, chance.choice(list(Home)), grower.block(frozenset(["observed"]), depth=3))
        if grower.wanted is None and program.text.count("\n") <= 70:
            yield program

"""Generates plain Python programs that compute sizes. Tenon's size must be CPython's or unknown, with no error."""

from __future__ import annotations

import argparse
import itertools
import sys
from collections.abc import Iterator
from pathlib import Path

from .grammar import RULES, TOPICS, Rule
from .judge import Failure, Trial, judge, shrink, trial
from .program import candidates

# Knowing nothing would never be wrong. This share of the sizes must be exact, in programs with no unknown code.
LEAST_KNOWN = 0.8
PROGRAMS_AT_ONCE = 200


def generate(seed: int, rules: list[Rule]) -> Trial:
    """Seeds take the rules in turn, so that none goes untried."""
    rule = rules[seed % len(rules)]
    for each in filter(None, map(trial, candidates(seed, rule))):
        return each
    raise Failure(f"no program with the rule `{rule.name}` runs")


def describe(failed: Trial) -> str:
    lines = failed.program.text.splitlines()
    for line, fault in {fault.line: fault for fault in reversed(failed.faults)}.items():
        lines[line - 1] += f"  # {fault.kind}: {fault.words}"
    return "\n".join([f"# seed {failed.program.seed}: {', '.join(sorted(failed.program.rule_names()))}", *lines, ""])


def kinds_of(tenon: Path, failed: list[Trial]) -> Iterator[Trial]:
    """The failures, shrunk. One that has all the rules of an earlier one is taken for the same."""
    kinds: list[set[str]] = []
    for each in failed:
        if not any(kind <= each.program.rule_names() for kind in kinds if kind):
            small = shrink(tenon, each)
            kinds.append(small.program.rule_names())
            yield small


def count_known(trials: list[Trial]) -> tuple[int, int]:
    closed = [each for each in trials if "outside" not in each.program.text]
    return sum(len(each.known) for each in closed), sum(len(each.sizes) for each in closed)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tests.semantics", description=__doc__)
    parser.add_argument("tenon", type=Path, help="the program to test")
    parser.add_argument("--seed", type=int, default=0, help="the first program's seed")
    parser.add_argument("--count", type=int, help="how many programs (default: two for each rule)")
    parser.add_argument("--topic", choices=TOPICS, action="append", help="only programs about this (repeatable)")
    parser.add_argument(
        "--show", type=int, default=5, metavar="N", help="how many kinds of failure to shrink and print"
    )
    parser.add_argument("--show-unknown", type=int, default=0, metavar="N", help="print programs that lose a size")
    arguments = parser.parse_args()
    if not arguments.tenon.is_file():
        parser.error(f"there is no program `{arguments.tenon}`")
    tenon, topics = arguments.tenon.absolute(), arguments.topic or TOPICS

    rules = [rule for rule in RULES if rule.topic in topics]
    trials = [generate(arguments.seed + at, rules) for at in range(arguments.count or 2 * len(rules))]
    for start in range(0, len(trials), PROGRAMS_AT_ONCE):
        judge(tenon, trials[start : start + PROGRAMS_AT_ONCE])
    trials.sort(key=lambda each: len(each.program.text))
    failed = [each for each in trials if each.faults]
    for each in itertools.islice(kinds_of(tenon, failed), arguments.show):
        print(describe(each), flush=True)
    vague = [each for each in trials if not each.faults and len(set(count_known([each]))) > 1]
    for each in vague[: arguments.show_unknown]:
        print(f"{describe(each)}# not known: lines {sorted(each.sizes.keys() - each.known)}\n")

    for topic in topics:
        own = [each for each in trials if each.program.topic == topic]
        known, total = count_known(own)
        wrong = sum(bool(each.faults) for each in own)
        print(f"{topic:12}{wrong:4} of {len(own)} programs fail{f'; {known} of {total} sizes known' if total else ''}")
    known, total = count_known(trials)
    if failed:
        sys.exit(f"error: {len(failed)} of {len(trials)} programs fail")
    if known < LEAST_KNOWN * total:
        sys.exit(f"error: only {known} of {total} sizes are known, which is under {LEAST_KNOWN:.0%}")


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"error: {failure}")

"""Says what differs between two builds' observations."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

from .observe import ASPECTS, Observations


def by_place(change: str) -> tuple[str, int, bool, str]:
    """Puts what a line lost directly above what it gained."""
    found = re.match(r". ([^:]*):(\d*)", change)
    path, line = found.groups() if found else ("", "")
    return path, int(line or 0), change.startswith("+"), change


def changes(old: list[str], new: list[str]) -> list[str]:
    before, after = Counter(old), Counter(new)
    lost, gained = (before - after).elements(), (after - before).elements()
    return sorted([*(f"- {line}" for line in lost), *(f"+ {line}" for line in gained)], key=by_place)


def differs(old: Observations, new: Observations) -> bool:
    return any(Counter(old.lines[aspect]) != Counter(new.lines[aspect]) for aspect in ASPECTS)


def report(old: Observations, new: Observations, most: int) -> Iterator[str]:
    for aspect in ASPECTS:
        before, after = old.lines[aspect], new.lines[aspect]
        changed = changes(before, after)
        if changed:
            gained = sum(line.startswith("+") for line in changed)
            yield f"{aspect}: {len(before)} to {len(after)}, {len(changed) - gained} lost and {gained} gained"
            yield from (f"  {line}" for line in changed[:most])
            if len(changed) > most:
                yield f"  and {len(changed) - most} more"
        elif aspect != "failures":
            yield f"{aspect}: the same {len(after)}"
        elif after:
            yield "failures, of both:"
            yield from (f"  {line}" for line in after[:most])
    for command, seconds in new.seconds.items():
        if earlier := old.seconds.get(command):
            yield f"time of `{command}`: {earlier:.2f} s to {seconds:.2f} s ({seconds / earlier - 1:+.0%})"

"""The rows of the table, and how each kind is held against its goal."""

from __future__ import annotations

from dataclasses import dataclass

from .tools import Run


@dataclass(frozen=True)
class Row:
    work: str
    tenon: str
    pyrefly: str = ""
    ratio: str = ""
    goal: str = ""
    is_met: bool | None = None


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 1 else f"{seconds:.2f} s"


def times(work: str, ours: float, theirs: float, most: float) -> Row:
    ratio = ours / theirs
    return Row(work, duration(ours), duration(theirs), f"{ratio:.3f}", f"ratio at most {most}", ratio <= most)


def memory(ours: Run, theirs: Run, most_megabytes: float) -> Row:
    sizes = f"{ours.megabytes:,.0f} MB", f"{theirs.megabytes:,.0f} MB", f"{ours.megabytes / theirs.megabytes:.2f}"
    return Row("Its peak memory", *sizes, f"at most {most_megabytes:,.0f} MB", ours.megabytes <= most_megabytes)


def deadline(work: str, seconds: float, most: float) -> Row:
    return Row(work, duration(seconds), goal=f"at most {duration(most)}", is_met=seconds <= most)


def change(work: str, before: float, after: float, most: float) -> Row:
    """Two of Tenon's own times."""
    ratio, shown = after / before, f"{duration(before)} to {duration(after)}"
    return Row(work, shown, "", f"{ratio:.2f}", f"ratio at most {most}", ratio <= most)

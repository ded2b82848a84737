"""Of syntax trees, only the reading of plain literals."""

from _rules.literals import spelled

literal_eval = spelled

"""Showing values in a notebook, which leaves them as they are."""

from _rules.inert import inert

display = inert

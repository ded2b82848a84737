"""Matplotlib. What these stubs leave out is unknown, and costs no steps."""

from _rules import inert as _inert

rc = rc_context = use = _inert.inert

"""Telling plain data that is wholly known, on which an algorithm can simply be run."""

from typing import Any

from tenon import is_constant, is_constant_tuple, is_unknown, proved


def are_constants(*values: Any) -> bool:
    """Whether each value is a constant, or a tuple or a list of known length that holds only such values."""
    for value in values:
        if is_constant(value) or is_constant_tuple(value):
            continue
        if is_unknown(value) or not proved(isinstance(value, (tuple, list))) or not is_constant(len(value)):
            return False
        if not are_constants(*value):
            return False
    return True

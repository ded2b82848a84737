"""Nested lists as the data of a tensor or an array."""

from typing import Any

from tenon import fail, is_constant, is_unknown, proved, shape_of

# A longer list was made by a loop, and its first items and its last stand for the rest.
_COMPARED = 8


def require_regular(data: Any) -> None:
    """Refuse a list whose items are known to differ in shape."""
    if is_unknown(data) or not proved(isinstance(data, (list, tuple))) or not proved(len(data) > 1):
        return
    first = shape_of(data[0])
    if is_constant(len(data)) and is_constant(len(first)) and len(first) > 0:
        for item in [*data[1:_COMPARED], *data[_COMPARED:][-1:]]:
            if proved(type(item) is dict):
                fail("takes items of one shape, but is given {} and a dict", first)
            if proved(shape_of(item) != first):
                fail("takes items of one shape, but is given {} and {}", first, shape_of(item))


def plain_data(value: Any) -> Any:
    """The list or the array that a stub's object, such as a `deque`, is read as when an array is made of it."""
    return value._plain_() if not is_unknown(value) and proved(hasattr(value, "_plain_")) else value

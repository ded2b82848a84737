"""Binary records, such as the headers of data files. The format tells how many numbers there are."""

from typing import Any

from tenon import fresh, is_constant, unknown, unknown_of

_UNSIGNED = "BHILQN"
_KINDS = {"?": bool, **dict.fromkeys("bhilqn", int), **dict.fromkeys("efd", float)}
# More items than this are not worth telling apart.
_MOST = 64


def unpack(format: Any, buffer: Any, /) -> Any:
    if not (is_constant(format) and isinstance(format, str)):
        return unknown("reads it at run time")
    items, digits = [], ""
    for code in format.lstrip("@=<>!").replace(" ", ""):
        if code in "0123456789":
            digits += code
            continue
        count, digits = int(digits or "1"), ""
        if code in "sp":
            items.append(unknown("reads it at run time"))
        elif count > _MOST or not (code in _UNSIGNED or code in _KINDS or code == "x"):
            return unknown("reads it at run time")
        elif code != "x":
            items += [fresh() if code in _UNSIGNED else unknown_of(_KINDS[code]) for _ in range(count)]
    return tuple(items)


def unpack_from(format: Any, /, buffer: Any, offset: Any = 0) -> Any:
    return unpack(format, buffer)

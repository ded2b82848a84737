"""The members of built-in types that the evaluator lacks, or declines on some arguments.

`self` is the built-in value. Every real member is here or in Rust, so that `hasattr` is right.
"""

import operator
from collections.abc import Callable
from typing import Any

from _rules.constants import are_constants
from _rules.formatting import filled_in, format, padded, representation
from tenon import forget, fresh, is_constant, repeated, unknown, unknown_of


def _not_modelled(*_: Any, **__: Any) -> Any:
    return unknown()


def _itself(self: Any) -> Any:
    return self


def _reflected(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda self, other: operation(other, self)


def _calling(function: Callable[..., Any]) -> Callable[..., Any]:
    """A built-in function as a method."""
    return lambda *arguments: function(*arguments)


def _is_ascii(text: Any) -> bool:
    return is_constant(text) and text.isascii()


def _some_lines() -> list[str]:
    return repeated(fresh(), lambda _: unknown_of(str))


class _object:
    __eq__: Any = operator.eq
    __ne__: Any = operator.ne
    __lt__ = operator.lt
    __le__ = operator.le
    __gt__ = operator.gt
    __ge__ = operator.ge
    __hash__: Any = _calling(hash)
    __str__: Any = _calling(str)
    __repr__: Any = representation
    __format__: Any = format


class _sized(_object):
    __len__ = _calling(len)
    __iter__ = _calling(iter)
    __contains__ = operator.contains


class _sequence(_sized):
    __getitem__ = operator.getitem
    __add__ = operator.add
    __mul__ = __rmul__ = operator.mul


class _number(_object):
    real = property(lambda self: +self)
    __bool__ = _calling(bool)
    __int__ = __trunc__ = _calling(int)
    __float__ = _calling(float)
    __abs__ = _calling(abs)
    __round__ = _calling(round)
    __neg__ = operator.neg
    __pos__ = conjugate = operator.pos
    __add__ = __radd__ = operator.add
    __mul__ = __rmul__ = operator.mul
    __sub__, __rsub__ = operator.sub, _reflected(operator.sub)
    __truediv__, __rtruediv__ = operator.truediv, _reflected(operator.truediv)
    __floordiv__, __rfloordiv__ = operator.floordiv, _reflected(operator.floordiv)
    __mod__, __rmod__ = operator.mod, _reflected(operator.mod)
    __pow__, __rpow__ = _calling(pow), _reflected(pow)
    __divmod__, __rdivmod__ = _calling(divmod), _reflected(divmod)

    def __floor__(self: Any) -> int:
        return int(self // 1)

    def __ceil__(self: Any) -> int:
        return -int(-self // 1)


class _int(_number):
    imag = 0
    numerator = _number.real
    denominator = 1
    __index__ = operator.pos
    __invert__ = operator.invert
    __and__ = __rand__ = operator.and_
    __or__ = __ror__ = operator.or_
    __xor__ = __rxor__ = operator.xor
    __lshift__, __rlshift__ = operator.lshift, _reflected(operator.lshift)
    __rshift__, __rrshift__ = operator.rshift, _reflected(operator.rshift)
    to_bytes = from_bytes = _not_modelled

    def as_integer_ratio(self: Any) -> tuple[int, int]:
        return +self, 1

    def bit_count(self: Any) -> int:
        return bin(self).count("1")

    def is_integer(self: Any) -> bool:
        return True


class _bool(_int):
    def bit_length(self: Any) -> int:
        return int(self)


class _float(_number):
    imag = 0.0
    as_integer_ratio = hex = fromhex = from_number = _not_modelled

    def is_integer(self: Any) -> bool:
        return unknown_of(bool)


class _str(_sequence):
    __mod__ = operator.mod
    __rmod__ = encode = _not_modelled

    def capitalize(self: Any) -> str:
        return self[:1].upper() + self[1:].lower() if _is_ascii(self) else unknown_of(str)

    def swapcase(self: Any) -> str:
        if not _is_ascii(self):
            return unknown_of(str)
        return "".join([letter.lower() if letter.isupper() else letter.upper() for letter in self])

    def title(self: Any) -> str:
        if not _is_ascii(self):
            return unknown_of(str)
        return "".join([each.lower() if last.isalpha() else each.upper() for last, each in zip(" " + self, self)])

    def istitle(self: Any) -> bool:
        return self != self.lower() and self == _str.title(self) if _is_ascii(self) else unknown_of(bool)

    def isprintable(self: Any) -> bool:
        return all([32 <= ord(letter) < 127 for letter in self]) if _is_ascii(self) else unknown_of(bool)

    def ljust(self: Any, width: int, fillchar: str = " ", /) -> str:
        return padded(self, width, fillchar, "<") if are_constants(self, width) else unknown_of(str)

    def rjust(self: Any, width: int, fillchar: str = " ", /) -> str:
        return padded(self, width, fillchar, ">") if are_constants(self, width) else unknown_of(str)

    def center(self: Any, width: int, fillchar: str = " ", /) -> str:
        if not are_constants(self, width):
            return unknown_of(str)
        # Unlike `format`, it puts the odd character on the left when the width is odd.
        missing = max(width - len(self), 0)
        return padded(fillchar * (missing // 2 + missing % 2 * (width % 2)) + self, width, fillchar, "<")

    def zfill(self: Any, width: int, /) -> str:
        if not are_constants(self, width):
            return unknown_of(str)
        digits = int(self.startswith(("+", "-")))
        return self[:digits] + padded(self[digits:], width - digits, "0", ">")

    def expandtabs(self: Any, tabsize: int = 8) -> str:
        if not are_constants(self, tabsize):
            return unknown_of(str)
        text, *rest = self.split("\t")
        for part in rest:
            column = len(text.rpartition("\n")[2].rpartition("\r")[2])
            text += " " * (tabsize - column % tabsize if tabsize > 0 else 0) + part
        return text

    def splitlines(self: Any, keepends: bool = False) -> list[str]:
        if not _is_ascii(self) or any([end in self for end in "\r\v\f\x1c\x1d\x1e"]):
            return _some_lines()
        *lines, last = self.split("\n")
        return ([line + "\n" for line in lines] if keepends else lines) + ([last] if last else [])

    def _window(self: Any, part: Any, start: Any, end: Any) -> Any:
        """Where a search begins and the text that it sees, or `None`. An empty `part` has rules of its own."""
        if not are_constants(self, part, start, end) or part == "" or (isinstance(part, tuple) and "" in part):
            return None
        return len(self[: start or 0]), self[start:end]

    def find(self: Any, sub: Any, start: Any = None, end: Any = None, /) -> int:
        if (window := _str._window(self, sub, start, end)) is None:
            return unknown_of(int)
        before, found, _ = window[1].partition(sub)
        return window[0] + len(before) if found else -1

    def rfind(self: Any, sub: Any, start: Any = None, end: Any = None, /) -> int:
        if (window := _str._window(self, sub, start, end)) is None:
            return unknown_of(int)
        before, found, _ = window[1].rpartition(sub)
        return window[0] + len(before) if found else -1

    def index(self: Any, *arguments: Any) -> int:
        return _found(_str.find(self, *arguments))

    def rindex(self: Any, *arguments: Any) -> int:
        return _found(_str.rfind(self, *arguments))

    def count(self: Any, sub: Any, start: Any = None, end: Any = None, /) -> int:
        window = _str._window(self, sub, start, end)
        return fresh() if window is None else len(window[1].split(sub)) - 1

    def startswith(self: Any, prefix: Any, start: Any = None, end: Any = None, /) -> bool:
        if (window := _str._window(self, prefix, start, end)) is None:
            return unknown_of(bool)
        return any([window[1][: len(each)] == each for each in _alternatives(prefix)])

    def endswith(self: Any, suffix: Any, start: Any = None, end: Any = None, /) -> bool:
        if (window := _str._window(self, suffix, start, end)) is None:
            return unknown_of(bool)
        return any([window[1][-len(each) :] == each for each in _alternatives(suffix)])

    def replace(self: Any, old: Any, new: Any, /, count: int = -1) -> str:
        return new.join(self.split(old, count)) if are_constants(self, old, new, count) and old else unknown_of(str)

    def format(self: Any, /, *args: Any, **kwargs: Any) -> str:
        return filled_in(self, args, kwargs)

    def format_map(self: Any, mapping: Any, /) -> str:
        return filled_in(self, (), mapping)

    @staticmethod
    def maketrans(x: Any, y: Any = None, z: Any = "", /) -> Any:
        if not are_constants(x, y, z):
            return unknown()
        return {**{ord(old): ord(new) for old, new in zip(x, y)}, **{ord(dropped): None for dropped in z}}

    def translate(self: Any, table: Any, /) -> str:
        letters = [table.get(ord(letter), letter) for letter in self] if is_constant(self) else [self]
        if not are_constants(letters):
            return unknown_of(str)
        return "".join([chr(letter) if isinstance(letter, int) else letter or "" for letter in letters])


def _alternatives(affix: Any) -> tuple[str, ...]:
    return affix if isinstance(affix, tuple) else (affix,)


def _found(position: int) -> int:
    if not is_constant(position):
        unknown()()
        return fresh()
    if position < 0:
        raise ValueError
    return position


class _tuple(_sequence):
    def index(self: Any, value: Any, start: int, stop: Any = None, /) -> int:
        return len(self[:start]) + self[start:stop].index(value)


class _list(_tuple):
    __hash__: Any = None
    __reversed__ = _calling(reversed)
    __delitem__ = operator.delitem
    __iadd__ = operator.iadd
    __imul__ = operator.imul


class _dict(_sized):
    __hash__: Any = None
    __reversed__ = _calling(reversed)
    __or__, __ror__ = operator.or_, _reflected(operator.or_)
    __ior__ = operator.ior

    def popitem(self: Any) -> tuple[Any, Any]:
        if is_constant(len(self)) and not self:
            raise KeyError
        key = list(self)[-1]
        return key, self.pop(key)


class _set(_sized):
    __and__ = __rand__ = operator.and_
    __or__ = __ror__ = operator.or_
    __xor__ = __rxor__ = operator.xor
    __sub__, __rsub__ = operator.sub, _reflected(operator.sub)
    __iand__ = operator.iand
    __ior__ = operator.ior
    __ixor__ = operator.ixor
    __isub__ = operator.isub

    def _become(self: Any, other: Any) -> None:
        self.difference_update(self - other)
        self.update(other)

    def clear(self: Any) -> None:
        self.difference_update(self)

    def pop(self: Any) -> Any:
        """Which item comes first is known only if there is one."""
        if is_constant(len(self)) and len(self) <= 1:
            if not self:
                raise KeyError
            (item,) = self
            self.discard(item)
            return item
        forget(self)
        return unknown()

    def symmetric_difference(self: Any, other: Any, /) -> Any:
        items = set(other)
        return (self - items) | (items - self)

    def difference_update(self: Any, *others: Any) -> None:
        for item in set().union(*others):
            self.discard(item)

    def intersection_update(self: Any, *others: Any) -> None:
        _set._become(self, self.intersection(*others))

    def symmetric_difference_update(self: Any, other: Any, /) -> None:
        _set._become(self, self.symmetric_difference(other))


class _range(_sized):
    __getitem__ = operator.getitem
    __reversed__ = _calling(reversed)
    __bool__ = _calling(bool)

    def count(self: Any, value: Any, /) -> int:
        return int(value in self)

    def index(self: Any, value: int, /) -> int:
        if value not in self:
            raise ValueError
        return (value - self.start) // self.step


class _slice(_object):
    def indices(self: Any, length: int, /) -> tuple[int, int, int]:
        step = 1 if self.step is None else self.step
        lowest, highest = (-1, length - 1) if step < 0 else (0, length)

        def bound(written: Any, default: int) -> int:
            if written is None:
                return default
            return max(written + length, lowest) if written < 0 else min(written, highest)

        return (
            bound(self.start, highest if step < 0 else lowest),
            bound(self.stop, lowest if step < 0 else highest),
            step,
        )

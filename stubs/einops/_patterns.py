"""Reading a pattern, and matching one side of it against a shape."""

from functools import _shared  # type: ignore[attr-defined]
from typing import Any, NoReturn

from tenon import Shape, as_int, fail, name_axes, prod, require

ELLIPSIS = "..."
# One side of a pattern: for each axis, the names and numbers of which it is the product. A bare `...` is `REST`.
Side = tuple[tuple[str, ...], ...]
Words = tuple[str, ...]
REST = ("",)


def refuse(message: str, *arguments: object) -> NoReturn:
    fail(message, *arguments, code="invalid-argument")


def parse_side(text: str) -> tuple[Side, Words]:
    """The axes, and the names and numbers in them. The number 1 is left out, so its axis is `()`."""
    return _shared(_parse_side, text)


def _parse_side(text: str) -> tuple[Side, Words]:
    first, *others = text.split("(")
    side = _bare_axes(first)
    for chunk in others:
        inside, closer, after = chunk.partition(")")
        if not closer:
            refuse('needs balanced brackets that do not nest, but has "{}"', text.strip())
        side.append(tuple([word for word in inside.split() if word != "1"]))
        side += _bare_axes(after)
    words = [word or ELLIPSIS for group in side for word in group]
    if not "".join(words).replace(ELLIPSIS, "").replace("_", "a").isalnum() and words not in ([], [ELLIPSIS]):
        refuse('takes names, numbers, brackets and "..." in a pattern, but has "{}"', text.strip())
    if len(set(words)) < len(words):
        for word in words:
            if words.count(word) > 1 and not word.isdigit() and word != "_":
                refuse('has "{}" twice in "{}"', word, text.strip())
    return tuple(side), tuple(words)


def _bare_axes(text: str) -> list[Words]:
    return [() if word == "1" else REST if word == ELLIPSIS else (word,) for word in text.split()]


def _factors(group: Words) -> tuple[int, Words]:
    """The product of a group's numbers, and its names."""
    return prod([int(word) for word in group if word.isdigit()]), tuple([word for word in group if not word.isdigit()])


def _matching(text: str, *given: str) -> Any:
    """How to match a side: its length, the place of `...`, the axes that only get a name, and the others."""
    side, _ = parse_side(text)
    count = len(side)
    start = side.index(REST) if REST in side else count
    named, composed = [], []
    for at, group in enumerate(side):
        index = at if at < start else at - count
        written = group[0] if len(group) == 1 else f"({' '.join(group)})"
        number, names = _factors(group)
        missing = tuple([name for name in names if name not in given])
        if ELLIPSIS in group:
            refuse('cannot split an axis into "{}"', f"({' '.join(group)})")
        if len(missing) > 1:
            refuse('needs the size of "{}" or "{}" to split "{}"', missing[0], missing[1], written)
        if len(group) > 1 or not missing:
            composed.append((index, written, number, tuple([name for name in names if name in given]), missing))
        elif at != start:
            named.append((index, written))
    return count, start, tuple(named), tuple(composed)


def match_side(text: str, x: Any, given: dict[str, Any]) -> dict[str, Shape]:
    """The sizes that each word of a side stands for in `x`: one for a name, any number for `...`."""
    count, start, named, composed = _shared(_matching, text, *given)
    fits = len(x.shape) == count if start == count else len(x.shape) >= count - 1
    require(fits, 'takes the axes "{}", but {} has shape {}', text.strip(), x, x.shape)
    shape = x.shape
    sizes: dict[str, Shape] = {}
    for name in given:
        sizes[name] = (as_int(given[name]),)
    if start < count:
        sizes[ELLIPSIS] = shape[start : len(shape) - (count - 1 - start)]
    for index, name in named:
        sizes[name] = one = (shape[index],)
        name_axes(one, name)
    for index, written, number, names, missing in composed:
        size, known = shape[index], _product(number, names, sizes)
        if missing:
            message = 'needs a multiple of {} for "{}", not {}: {} has shape {}'
            require(size % known == 0, message, known, written, size, x, x.shape)
            sizes[missing[0]] = (size // known,)
        else:
            require(size == known, 'needs size {} for "{}", not {}: {} has shape {}', known, written, size, x, x.shape)
    return sizes


def _product(number: int, names: Words, sizes: dict[str, Shape]) -> int:
    factors: Shape = (number,)
    for name in names:
        factors += sizes[name]
    return prod(factors)


def _building(text: str) -> Any:
    """How to build a side: for each axis, the name whose sizes it takes, or else its factors."""
    side, _ = parse_side(text)
    alone = [len(group) == 1 and group[0] != ELLIPSIS and not group[0].isdigit() for group in side]
    return tuple([(group[0] or ELLIPSIS, ()) if alone[at] else ("", _factors(group)) for at, group in enumerate(side)])


def build_side(text: str, sizes: dict[str, Shape]) -> Shape:
    shape: Shape = ()
    for name, factors in _shared(_building, text):
        shape += sizes[name] if name else (_product(factors[0], factors[1], sizes),)
    return shape

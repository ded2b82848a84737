"""Reading a pattern, and matching one side of it against a shape."""

from functools import _once  # type: ignore[attr-defined]
from typing import Any, NoReturn

from tenon import Shape, as_int, fail, name_axes, prod, require

ELLIPSIS = "..."
# One side of a pattern: for each axis, the names and numbers of which it is the product. A bare `...` is `REST`.
Side = list[tuple[str, ...]]
REST = ("",)


def refuse(message: str, *arguments: object) -> NoReturn:
    fail(message, *arguments, code="invalid-argument")


def parse_side(text: str) -> tuple[Side, list[str]]:
    """The axes, and the names and numbers in them. The number 1 is left out, so its axis is `()`."""
    return _once(_parse_side, text)


def _parse_side(text: str) -> tuple[Side, list[str]]:
    side: Side = []
    first, *others = text.split("(")
    side += _bare_axes(first)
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
    return side, words


def _bare_axes(text: str) -> Side:
    return [() if word == "1" else REST if word == ELLIPSIS else (word,) for word in text.split()]


def match_side(side: Side, text: str, x: Any, given: dict[str, Any]) -> dict[str, Shape]:
    """The sizes that each word of `side` stands for in `x`: one for a name, any number for `...`."""
    count = len(side)
    start = side.index(REST) if REST in side else count
    fits = len(x.shape) == count if start == count else len(x.shape) >= count - 1
    require(fits, 'takes the axes "{}", but {} has shape {}', text.strip(), x, x.shape)
    shape = x.shape
    sizes: dict[str, Shape] = {name: (as_int(size),) for name, size in given.items()}
    for at, group in enumerate(side):
        if at == start:
            sizes[ELLIPSIS] = shape[at : len(shape) - (count - 1 - at)]
            continue
        size = shape[at if at < start else at - count]
        if len(group) == 1 and group[0] not in given and group[0] != ELLIPSIS and not group[0].isdigit():
            sizes[group[0]] = (size,)
            name_axes((size,), group[0])
        else:
            _match_group(group, size, x, sizes)
    return sizes


def _match_group(group: tuple[str, ...], size: int, x: Any, sizes: dict[str, Shape]) -> None:
    written = group[0] if len(group) == 1 else f"({' '.join(group)})"
    if ELLIPSIS in group:
        refuse('cannot split an axis into "{}"', written)
    missing = [word for word in group if word not in sizes and not word.isdigit()]
    if len(missing) > 1:
        refuse('needs the size of "{}" or "{}" to split "{}"', missing[0], missing[1], written)
    known = prod([int(word) if word.isdigit() else sizes[word][0] for word in group if word not in missing])
    if missing:
        message = 'needs a multiple of {} for "{}", not {}: {} has shape {}'
        require(size % known == 0, message, known, written, size, x, x.shape)
        sizes[missing[0]] = (size // known,)
    else:
        require(size == known, 'needs size {} for "{}", not {}: {} has shape {}', known, written, size, x, x.shape)


def build_side(side: Side, sizes: dict[str, Shape]) -> Shape:
    shape: Shape = ()
    for group in side:
        if group == REST:
            shape += sizes[ELLIPSIS]
        else:
            factors: Shape = ()
            for word in group:
                factors += (int(word),) if word.isdigit() else sizes[word]
            shape += (prod(factors),)
    return shape

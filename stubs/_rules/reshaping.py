"""Giving the same elements another shape."""

from typing import Any

from tenon import Shape, are_ints, fail, find_size, is_constant, is_unknown, like, mark, prod, proved, require


def _refuse_float(value: Any) -> None:
    if is_constant(value):
        fail("takes integers, but is given {}: use `//` or `int`", value, code="invalid-argument")
    # A quotient of sizes can be compared. What is only annotated `float` cannot, and may be an integer.
    if proved(value - value == 0):
        fail("takes integers, but is given a float: use `//` or `int`", code="invalid-argument")


def require_whole(*values: Any) -> None:
    """Refuse a float, as `/` gives, among sizes or indices. They may come as one tuple or list."""
    if not are_ints(values) and is_constant(len(values)):
        for value in values:
            if are_ints(value) or is_unknown(value) or proved(isinstance(value, int)):
                continue
            if proved(isinstance(value, float)):
                _refuse_float(float(value))
            elif proved(isinstance(value, (tuple, list))):
                require_whole(*value)


def require_sizes(sizes: Shape) -> None:
    """Refuse a size that is known to be negative. Symbolic sizes are taken on trust."""
    if is_constant(len(sizes)):
        for size in sizes:
            if proved(size < 0):
                fail("cannot make an axis of size {}", size, code="invalid-argument")


def fit(x: Any, total: int, sizes: Shape) -> Shape:
    """`sizes` with its -1 worked out, required to hold `total` of the elements of `x`."""
    at = find_size(sizes, -1)
    if at is None:
        require_sizes(sizes)
        message = "needs {} elements for shape {}, but {} has shape {}, which gives {}"
        wanted = prod(sizes)
        require(total == wanted, message, wanted, sizes, x, x.shape, total)
        return sizes
    if is_constant(len(sizes)) and not is_constant(at):
        for place in range(len(sizes)):
            if at == place:
                return _fit_around(x, total, sizes, place)
    return _fit_around(x, total, sizes, at)


def _fit_around(x: Any, total: int, sizes: Shape, at: int) -> Shape:
    before, after = sizes[:at], sizes[at + 1 :]
    others = before + after
    if proved(find_size(others, -1) is not None):
        fail("can work out only one -1 in {}", sizes, code="invalid-argument")
    require_sizes(others)
    known = prod(others)
    if proved(known == 0):
        fail("cannot work out the -1 in {}, as another size is 0", sizes, code="invalid-argument")
    message = "needs a multiple of {} elements for shape {}, but {} has shape {}, which gives {}"
    require(total % known == 0, message, known, sizes, x, x.shape, total)
    return (*before, total // known, *after)


def reshape(x: Any, sizes: Shape) -> Any:
    """`x` in the shape `sizes`, of which one may be -1. An explicit 1 marks the result."""
    result = like(x, fit(x, prod(x.shape), sizes))
    return result if proved(find_size(sizes, 1) is None) else mark(result)

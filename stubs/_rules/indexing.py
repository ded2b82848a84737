"""Basic and advanced indexing.

PyTorch differs from NumPy in three ways: it refuses negative steps, it applies integers before the advanced indices
instead of among them, and an `...` that stands for no axis does not separate advanced indices. JAX differs in
that no index is out of range.
"""

from typing import Any, Literal

from numpy import ndarray
from tenon import (
    Shape,
    as_int,
    broadcast,
    dtype_kind,
    dtype_name,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_marked,
    is_unknown,
    like,
    mark,
    proved,
    require,
    shape_of,
)

from .axes import are_constant
from .reshaping import require_whole

Library = Literal["torch", "numpy", "jax"]
# A "vector" is a 1-d mask or 1-d positions; an "opaque" index might be anything.
Kind = Literal["slice", "new", "rest", "int", "positions", "mask", "vector", "opaque"]


_BASIC = {"slice", "int", "new", "rest"}


def _span(size: int, start: Any, stop: Any) -> int:
    """How many of `size` elements lie from `start` up to `stop`."""
    end = size
    if stop is not None:
        if is_constant(stop):
            require_whole(stop)
        stop = as_int(stop)
        end = size + stop if stop < 0 else min(stop, size)
    if start is None:
        return max(end, 0)
    if is_constant(start):
        require_whole(start)
    start = as_int(start)
    if stop is None and proved(start < 0):
        return min(-start, size)
    return max(end - (max(size + start, 0) if start < 0 else start), 0)


def slice_length(size: int, item: slice, library: Library) -> int:
    start, stop = item.start, item.stop
    if item.step is None:
        return size if start is None and stop is None else _span(size, start, stop)
    step = as_int(item.step)
    if proved(step == 0):
        fail("cannot take a step of 0", code="invalid-argument")
    if proved(step < 0):
        if library == "torch":
            fail("cannot take a negative step in a tensor: use `flip`", code="invalid-argument")
        # Walking backwards is walking forwards over the mirror image.
        start = None if start is None else -1 - as_int(start)
        stop = None if stop is None else -1 - as_int(stop)
        step = -step
    elif library != "torch" and not proved(step > 0):
        return fresh()
    return (_span(size, start, stop) + step - 1) // step


def require_index(x: Any, index: int, size: int) -> None:
    message = "has index {} on an axis of size {}: {} has shape {}"
    require(size >= -index if index < 0 else size > index, message, index, size, x, x.shape, code="index-out-of-range")


def _kind_of_sequence(item: Any, library: Library) -> Kind:
    leaf = item
    while not is_unknown(leaf) and isinstance(leaf, (list, tuple, range)):
        if proved(len(leaf) == 0):
            return "positions"
        leaf = leaf[0]
    kind = "mask" if not is_unknown(leaf) and isinstance(leaf, bool) else _kind(leaf, library)
    return "positions" if kind in ("int", "positions") else "mask" if kind == "mask" else "opaque"


def _kind(item: Any, library: Library) -> Kind:
    if is_unknown(item):
        return "opaque"
    if isinstance(item, slice):
        return "slice"
    if item is None:
        return "new"
    if item is ...:
        return "rest"
    if isinstance(item, bool):
        # `labels == "cat"` passes for a boolean where nothing is known of `labels`.
        return "mask" if is_constant(item) else "opaque"
    if isinstance(item, int):
        return "int"
    if isinstance(item, (list, tuple, range)):
        return _kind_of_sequence(item, library)
    if isinstance(item, float) or not hasattr(item, "shape"):
        require_whole(item)
        return "opaque"
    values = dtype_kind(item.dtype)
    if values is None:
        return "vector" if proved(len(item.shape) == 1) else "opaque"
    if values == "bool" or (library == "torch" and dtype_name(item.dtype) == "uint8"):
        return "mask" if is_constant(len(item.shape)) else "opaque"
    # PyTorch converts an array of NumPy's to integers, whatever it holds.
    if values != "int" and not (library == "torch" and isinstance(item, ndarray)):
        fail("takes integers or booleans as indices, but {} holds {}", item, item.dtype, code="invalid-argument")
    return "int" if proved(len(item.shape) == 0) else "positions"


def _own_shape(item: Any) -> Shape:
    return shape_of(item) if isinstance(item, (bool, list, tuple, range)) else item.shape


def _width(item: Any, kind: Kind) -> int:
    """How many axes an index uses up."""
    return 0 if kind in ("new", "rest") else len(_own_shape(item)) if kind == "mask" else 1


def _selection(x: Any, item: Any, kind: Kind, at: int, library: Library) -> Shape:
    """The shape that an advanced index on the axes of `x` from `at` brings to the broadcast."""
    if kind == "vector":
        return (fresh(),)
    own = _own_shape(item)
    listed = isinstance(item, (list, tuple)) and proved(len(own) == 1) and are_constant(item)
    if kind == "positions":
        if listed and item and library != "jax":
            require_index(x, min(item), x.shape[at])
            require_index(x, max(item), x.shape[at])
        return own
    message = "has a mask of shape {} for axes of sizes {}: {} has shape {}"
    covered = x.shape[at : at + len(own)]
    require(own == covered, message, own, covered, x, x.shape)
    if is_constant(item):
        return (1 if item else 0,)
    return (item.count(True) if listed else fresh(),)


def _opaque_shape(x: Any, items: list[Any], kinds: list[Kind], library: Library) -> Shape:
    """What the basic indices around some opaque ones still tell."""
    odd = [at for at, kind in enumerate(kinds) if kind not in ("slice", "new", "rest")]
    first, last = odd[0], odd[-1]
    # Advanced indices that are apart send their axes to the front, and `...` has no known width here.
    if last - first >= len(odd) or "rest" in kinds[:first]:
        return fresh_shape()
    before: list[int] = []
    at = 0
    for item in items[:first]:
        if item is None:
            before.append(1)
        else:
            require(len(x.shape) > at, "has too many indices: {} has shape {}", x, x.shape)
            before.append(slice_length(x.shape[at], item, library))
            at += 1
    after: list[int] = []
    if "rest" not in kinds and proved(len(x.shape) == len(kinds) - kinds.count("new")):
        at = -1
        for item in reversed(items[last + 1 :]):
            after.insert(0, 1 if item is None else slice_length(x.shape[at], item, library))
            at -= 0 if item is None else 1
    return (*before, *fresh_shape(), *after)


def _basic_shape(x: Any, items: list[Any], kinds: list[Kind], library: Library) -> Shape:
    """The common case, in far fewer steps: slices, numbers, `None` and at most one `...`."""
    left = kinds.count("slice") + kinds.count("int")
    require(len(x.shape) >= left, "indexes {} axes, but {} has shape {}", left, x, x.shape)
    rest = x.shape
    sizes: Shape = ()
    for item, kind in zip(items, kinds):
        if kind == "new":
            sizes += (1,)
        elif kind == "rest":
            cut = len(rest) - left
            sizes, rest = sizes + rest[:cut], rest[cut:]
        else:
            if kind == "slice":
                sizes += (slice_length(rest[0], item, library),)
            elif isinstance(item, int) and library != "jax":
                require_index(x, item, rest[0])
            rest, left = rest[1:], left - 1
    return sizes + rest


def _indexed_shape(x: Any, items: list[Any], library: Library) -> Shape:
    kinds = [_kind(item, library) for item in items]
    if "opaque" in kinds:
        return _opaque_shape(x, items, kinds, library)
    if kinds.count("rest") > 1:
        if library != "torch":
            fail("has more than one `...`", code="invalid-argument")
        return fresh_shape()
    if _BASIC.issuperset(kinds):
        return _basic_shape(x, items, kinds, library)
    if "rest" not in kinds:
        items, kinds = [*items, ...], [*kinds, "rest"]
    widths = [_width(item, kind) for item, kind in zip(items, kinds)]
    left = sum(widths)
    require(len(x.shape) >= left, "indexes {} axes, but {} has shape {}", left, x, x.shape)
    shape = x.shape
    # The sizes that basic indices leave, in the groups into which advanced indices cut them.
    groups: list[Shape] = [()]
    selections: list[Shape] = []
    gap = apart = False
    at = 0
    for item, kind, width in zip(items, kinds, widths):
        if kind == "slice":
            groups[-1] += (slice_length(shape[at], item, library),)
            gap = True
        elif kind == "new":
            groups[-1] += (1,)
            gap = True
        elif kind == "rest":
            end = len(shape) - left
            groups[-1] += shape[at:end]
            gap = gap or library != "torch" or end > at
            at = end
        else:
            if kind == "int" and isinstance(item, int) and library != "jax":
                require_index(x, item, shape[at])
            if kind != "int" or library != "torch":
                apart = apart or (bool(selections) and gap)
                gap = False
                selections.append(() if kind == "int" else _selection(x, item, kind, at, library))
                groups.append(())
        at += width
        left -= width
    selected = broadcast(*selections)
    return selected + sum(groups, ()) if apart else groups[0] + selected + sum(groups[1:], ())


def _items(index: Any, library: Library) -> list[Any] | None:
    """The index for each axis, or `None` if their number is unknown."""
    if is_unknown(index):
        return None
    if isinstance(index, tuple):
        return list(index) if is_constant(len(index)) else None
    if library == "torch" and isinstance(index, list) and is_constant(len(index)) and len(index) < 32:
        # PyTorch reads a short list that holds more than numbers as a tuple.
        if any(is_unknown(item) or (isinstance(item, ndarray) and not is_constant(item.ndim)) for item in index):
            return None
        if not all(isinstance(item, int) or (isinstance(item, ndarray) and item.ndim == 0) for item in index):
            return index
    return [index]


def get_item(x: Any, index: Any, library: Library) -> Any:
    """`x[index]`. An axis added with `None` marks the result."""
    items = _items(index, library)
    if items is None:
        return like(x, fresh_shape())
    result = like(x, _indexed_shape(x, items, library))
    return mark(result) if is_marked(x) or any(not is_unknown(item) and item is None for item in items) else result


def set_item(x: Any, index: Any, value: Any, library: Library) -> None:
    """`x[index] = value`. The value may have extra leading axes of size 1."""
    items = _items(index, library)
    if items is None:
        return
    target = _indexed_shape(x, items, library)
    if is_unknown(value):
        return
    shape = shape_of(value)
    if not is_constant(len(shape)):
        return
    message = "stores into shape {}, but {} has shape {}"
    for back in range(1, len(shape) + 1):
        size = shape[-back]
        if proved(len(target) >= back):
            require(size == target[-back] or size == 1, message, target, value, shape)
        elif proved(len(target) < back):
            require(size == 1, message, target, value, shape)

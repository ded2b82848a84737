"""The labels along one side of a table, and picking from them by position or by label."""

from typing import Any, NamedTuple

from _rules.axes import are_constant
from _rules.indexing import require_index, slice_length
from numpy import ndarray
from tenon import assume, dtype_kind, fresh, is_constant, is_unknown, proved, require, unknown, unknown_of

from ._labelled import Labelled, is_labelled

# A wider table keeps its width, but not the labels of its columns.
MOST_LABELS = 4096


class Axis(NamedTuple):
    size: int
    # The labels, where each is known and they are not just 0, 1, 2...
    labels: Any
    # Axes with the same key have the same labels. A key of 0 stands for 0, 1, 2...
    key: int
    # Whether a label is known to pick one entry. Repeated labels, dates and levels may pick several.
    is_unique: bool
    # `int` or `str`, if labels that are not known are all of that type.
    label_type: Any = None


class Pick(NamedTuple):
    """What an index selects."""

    axis: Axis
    # A slice or a tuple of positions, or `None` if they are not known.
    positions: Any
    # Whether the axis is dropped, as it is by a lone number.
    is_single: bool = False


def numbered(size: int) -> Axis:
    return Axis(size, None, 0, True)


def unlabelled(size: int, *, is_unique: bool = False, label_type: Any = None) -> Axis:
    return Axis(size, None, fresh("labels", 1), is_unique, label_type)


def some_label(axis: Axis) -> Any:
    return (
        unknown_of(str)
        if proved(axis.label_type is str)
        else unknown_of(int)
        if proved(axis.label_type is int)
        else unknown()
    )


def labelled(labels: tuple[Any, ...]) -> Axis:
    """An axis with these constant labels."""
    return Axis(len(labels), labels, fresh("labels", 1), len(set(labels)) == len(labels))


def some_of(axis: Axis, name: str = "rows") -> Axis:
    """What is left of an axis once a test on the data has removed entries."""
    size = fresh(name)
    assume(size <= axis.size)
    return unlabelled(size, is_unique=proved(axis.is_unique), label_type=axis.label_type)


def reordered(axis: Axis) -> Axis:
    return unlabelled(axis.size, is_unique=proved(axis.is_unique))


def is_numbered(axis: Axis) -> bool:
    return proved(axis.key == 0)


def labels_of(axis: Axis) -> Any:
    """The tuple of labels, or `None` if they are not known."""
    if is_numbered(axis):
        return tuple(range(axis.size)) if is_constant(axis.size) and axis.size <= MOST_LABELS else None
    labels = axis.labels
    is_known = not is_unknown(labels) and proved(labels is not None) and is_constant(len(labels))
    return labels if is_known and are_constant(labels[:1] + labels[-1:]) else None


def are_same(one: Axis, other: Axis) -> bool:
    if proved(one.key == other.key and one.size == other.size):
        return True
    if is_numbered(one) and is_numbered(other):
        return False
    labels = labels_of(one)
    return labels is not None and proved(labels == labels_of(other))


def aligned(one: Axis, other: Axis) -> Axis:
    """The axis on which an operator pairs two tables: all the labels of either."""
    if are_same(one, other):
        return one
    if is_numbered(one) and is_numbered(other):
        return numbered(max(one.size, other.size))
    is_unique = proved(one.is_unique and other.is_unique)
    ours, theirs = labels_of(one), labels_of(other)
    is_known = is_unique and ours is not None and theirs is not None
    return unlabelled(len(set(ours + theirs)) if is_known else fresh(), is_unique=is_unique)


def is_label(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, (str, int, float)) and not isinstance(value, bool))


def is_list_like(value: Any) -> bool:
    if is_unknown(value):
        return False
    if proved(isinstance(value, ndarray)):
        return proved(len(value.shape) == 1)
    return proved(isinstance(value, (list, range)) or (isinstance(value, Labelled) and value.ndim == 1))


def known_labels(value: Any) -> Any:
    """A sequence of labels as a tuple, or `None` unless each is known."""
    if is_labelled(value):
        return value._labels_()
    if is_unknown(value) or not proved(isinstance(value, (list, tuple, range))) or not is_constant(len(value)):
        return None
    return tuple(value) if len(value) <= MOST_LABELS and are_constant(value) else None


def axis_from(value: Any, size: int) -> Axis:
    """The axis that an `index=` or `columns=` argument gives, where the data have `size` entries."""
    if proved(value is None):
        return numbered(size)
    if is_labelled(value) and (own := value._as_axis_()) is not None:
        return own
    if not is_unknown(value) and proved(isinstance(value, range) and value.start == 0 and value.step == 1):
        return numbered(len(value))
    if (labels := known_labels(value)) is not None:
        return labelled(labels)
    # A list of arrays gives the levels of one index.
    is_flat = is_list_like(value) and not (proved(isinstance(value, list)) and not _holds_labels(value))
    return unlabelled(len(value) if is_flat else size)


def _holds_labels(items: Any) -> bool:
    return proved(len(items) == 0) or all(is_label(item) for item in items[:1])


def is_mask(key: Any) -> bool | None:
    """Whether a list or an array holds booleans, or `None` if that is not known."""
    if proved(isinstance(key, range)) or proved(len(key) == 0):
        return False
    if is_labelled(key) and key._labels_() is not None:
        return isinstance(key._labels_()[0], bool)
    if proved(isinstance(key, list)):
        first = key[0]
        if not is_unknown(first) and proved(isinstance(first, ndarray)):
            return None if dtype_kind(first.dtype) is None else dtype_kind(first.dtype) == "bool"
        return True if not is_unknown(first) and proved(isinstance(first, bool)) else False if is_label(first) else None
    if is_labelled(key) and key._holds_text_():
        return False
    return None if dtype_kind(key.dtype) is None else dtype_kind(key.dtype) == "bool"


def _masked(table: Any, axis: Axis, mask: Any) -> Pick:
    # A series is matched by its labels, so it may be longer.
    if not is_labelled(mask):
        message = "has a mask of {} entries for an axis of size {}: {} has shape {}"
        require(len(mask) == axis.size, message, len(mask), axis.size, table, table.shape)
    flags = known_labels(mask)
    return Pick(some_of(axis), None) if flags is None else at_positions(axis, [at for at, on in enumerate(flags) if on])


def at_positions(axis: Axis, positions: Any) -> Pick:
    """`positions` are constants within the axis."""
    if is_numbered(axis) and proved(min(positions, default=0) >= 0):
        return Pick(labelled(tuple(positions)), tuple(positions))
    labels = labels_of(axis)
    picked = unlabelled(len(positions)) if labels is None else labelled(tuple([labels[at] for at in positions]))
    return Pick(picked, tuple(positions))


def _is_bound(value: Any) -> bool:
    return is_unknown(value) or proved(value is None or isinstance(value, (int, ndarray)))


def is_positional(key: slice) -> bool:
    return _is_bound(key.start) and _is_bound(key.stop)


def _sliced(axis: Axis, key: slice) -> Pick:
    if proved(key.start is None and key.stop is None and key.step is None):
        return Pick(axis, key)
    size = slice_length(axis.size, key, "numpy")
    is_known = is_constant(key.start) and is_constant(key.stop) and is_constant(key.step)
    if is_numbered(axis) and proved((key.start is None or key.start == 0) and key.step is None):
        return Pick(numbered(size), key if is_known else None)
    labels = labels_of(axis) if is_known else None
    picked = unlabelled(size, is_unique=proved(axis.is_unique)) if labels is None else labelled(labels[key])
    return Pick(picked, key if is_known else None)


def _is_one_number(key: Any) -> bool:
    return proved(isinstance(key, ndarray) and len(key.shape) == 0) and dtype_kind(key.dtype) == "int"


def by_position(table: Any, axis: Axis, key: Any) -> Pick | None:
    """What `iloc` selects on one axis of `table`, or `None` if not even the rank is known."""
    if is_unknown(key):
        return None
    if proved(isinstance(key, slice)):
        return _sliced(axis, key)
    if proved(isinstance(key, int) and not isinstance(key, bool)):
        require_index(table, key, axis.size)
        is_known = is_constant(key) and is_constant(axis.size)
        return Pick(at_positions(axis, (key,)).axis if is_known else unlabelled(1), (key,) if is_known else None, True)
    if _is_one_number(key):
        return Pick(unlabelled(1), None, True)
    if not is_list_like(key):
        return None
    masks = is_mask(key)
    if masks is None:
        return Pick(unlabelled(fresh()), None)
    if masks:
        return _masked(table, axis, key)
    positions = known_labels(key) if proved(len(key) <= 256) else None
    if not positions or not all(isinstance(at, int) for at in positions):
        return Pick(unlabelled(len(key)), None)
    require_index(table, min(positions), axis.size)
    require_index(table, max(positions), axis.size)
    return at_positions(axis, positions)


def _between(axis: Axis, key: slice) -> Pick:
    """A slice of labels includes its end."""
    start, stop = key.start, key.stop
    if proved(start is None and stop is None):
        return _sliced(axis, key)
    if proved(key.step is None) and not is_unknown(start) and not is_unknown(stop):
        ends = [end for end in (start, stop) if not proved(end is None)]
        if is_numbered(axis) and all(proved(isinstance(end, int) and end >= 0) for end in ends):
            return _sliced(axis, slice(start, None if stop is None else stop + 1))
        labels = labels_of(axis) if proved(axis.is_unique) else None
        if labels is not None and all(is_constant(end) and end in labels for end in ends):
            first = None if start is None else labels.index(start)
            return _sliced(axis, slice(first, None if stop is None else labels.index(stop) + 1))
    return Pick(some_of(axis), None)


def position_of(axis: Axis, label: Any) -> int | None:
    """The one position that has this label, if it is known."""
    if not (is_constant(label) and is_label(label)):
        return None
    if is_numbered(axis):
        return label if isinstance(label, int) and proved(0 <= label < axis.size) else None
    labels = labels_of(axis)
    return labels.index(label) if labels is not None and labels.count(label) == 1 else None


def by_label(table: Any, axis: Axis, key: Any) -> Pick | None:
    """What `loc` selects on one axis. A label that seems to be missing is no error: unseen code may have added it."""
    if is_unknown(key):
        return None
    if proved(isinstance(key, slice)):
        return _between(axis, key)
    if is_label(key) or _is_one_number(key):
        at = position_of(axis, key)
        if at is None and not proved(axis.is_unique):
            return None
        return Pick(labelled((key,)) if is_constant(key) else unlabelled(1), None if at is None else (at,), True)
    if not is_list_like(key):
        return None
    masks = is_mask(key)
    if masks:
        return _masked(table, axis, key)
    if masks is None or not proved(axis.is_unique):
        return Pick(unlabelled(fresh()), None)
    wanted, labels = known_labels(key), labels_of(axis)
    is_found = wanted is not None and labels is not None and proved(set(labels).issuperset(wanted))
    return Pick(axis_from(key, len(key)), tuple(map(labels.index, wanted)) if is_found else None)


def without(axis: Axis, dropped: Any, errors: Any) -> Pick:
    """What `drop` leaves."""
    wanted, labels = known_labels([dropped] if is_label(dropped) else dropped), labels_of(axis)
    if wanted is not None and labels is not None and len(labels) <= 256 and proved(set(labels).issuperset(wanted)):
        return at_positions(axis, [at for at, label in enumerate(labels) if label not in wanted])
    if wanted is not None and proved(axis.is_unique and errors == "raise"):
        if labels is not None and len(wanted) == 1 and wanted[0] in (labels[0], labels[-1]):
            return _sliced(axis, slice(1, None) if wanted[0] == labels[0] else slice(None, -1))
        return Pick(unlabelled(axis.size - len(set(wanted)), is_unique=True), None)
    return Pick(some_of(axis, "entries"), None)

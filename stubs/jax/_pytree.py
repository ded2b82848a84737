"""Pytrees: nested containers with arrays for leaves.

A class may be registered by a statement that the evaluator has not run, so an object of any other class is no leaf: it
is opaque, like an unknown value.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from types import FunctionType
from typing import Any

from _rules.axes import are_constant
from numpy import ndarray
from tenon import as_array_of, duplicate, fail, forget, is_constant, is_dtype, is_unknown, proved, unknown

from ._array import Array
from ._operands import converted, is_array, is_number

_OPAQUE = "is given a pytree that is not known"


class Container:
    """How the instances of a class hold their children. The class keeps it as `_container_`."""

    def children(self, node: Any) -> Any:
        """A list, or `None` if they are not known."""
        raise NotImplementedError

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        raise NotImplementedError


class Fields(Container):
    """The children are attributes, whose names `names(node)` gives."""

    def __init__(self, names: Callable[[Any], Sequence[str]]) -> None:
        self.names = names

    def children(self, node: Any) -> Any:
        names = self.names(node)
        return [getattr(node, name) for name in names] if not is_unknown(names) and are_constant(names) else None

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        made = duplicate(node, False)
        for name, child in zip(self.names(node), children):
            object.__setattr__(made, name, child)
        return made


class _Dict(Container):
    def keys(self, node: Any) -> list[Any]:
        keys = list(node)
        return keys if isinstance(node, OrderedDict) and type(node) is not dict else sorted(keys)

    def children(self, node: Any) -> Any:
        return [node[key] for key in self.keys(node)] if are_constant(list(node)) else None

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        if type(node) is dict:
            return dict(zip(self.keys(node), children))
        made = duplicate(node, False)
        made.update(zip(self.keys(node), children))
        return made


class _Sequence(Container):
    def children(self, node: Any) -> Any:
        return list(node)

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        if type(node) is list:
            return children
        return tuple(children) if type(node) is tuple else type(node)(*children)


def hidden_children() -> Any:
    """A child for a stub's object whose real class has leaves that it lacks, so that they cannot be counted."""
    return unknown(_OPAQUE)


class Leaf:
    """A base for the stubs' own objects that are leaves."""


MAPPING = _Dict()
_SEQUENCE = _Sequence()


def class_of(value: Any) -> Any:
    """`type(value)`, or `None` if that is not known, as it is not for a function."""
    kind = value if is_unknown(value) else type(value)
    return None if is_unknown(kind) else kind


def container_of(tree: Any) -> Any:
    """How `tree` holds its children, or `None` if that is not known."""
    kind = class_of(tree)
    if kind is dict:
        return MAPPING
    if kind is tuple or kind is list or (isinstance(tree, tuple) and proved(hasattr(kind, "_fields"))):
        return _SEQUENCE
    if kind is OrderedDict or kind is defaultdict:
        return MAPPING
    container = getattr(kind, "_container_", None)
    return None if is_unknown(container) else container


def _is_plain(tree: Any) -> bool:
    if is_unknown(tree):
        return False
    if isinstance(tree, (int, float, complex, str, type, partial, Leaf)) or is_dtype(tree):
        return True
    return class_of(tree) is None and proved(callable(tree))


def _lost(_: Any) -> Any:
    return unknown(_OPAQUE)


def _matching(other: Any, tree: Any, own: list[Any]) -> list[Any]:
    """The children of `other` that go with the children `own` of `tree`."""
    if is_array(other):
        fail("needs pytrees of one structure, but finds an array where another has a container")
    container = container_of(other)
    theirs = None if container is None else container.children(other)
    if theirs is None:
        return [unknown(_OPAQUE) for _ in own]
    if proved(len(theirs) != len(own)):
        # The fields of a module may have been set out of sight.
        if container is MAPPING or container is _SEQUENCE:
            fail("needs pytrees of one structure, but finds containers of {} and {} items", len(own), len(theirs))
        return [unknown(_OPAQUE) for _ in own]
    if container is MAPPING and isinstance(tree, dict):
        for key in tree:
            if proved(key not in other):
                fail('needs pytrees of one structure, but finds the key "{}" in only one', key)
        return [other[key] for key in MAPPING.keys(tree)]
    return theirs


def map_leaves(function: Any, tree: Any, others: Sequence[Any] = (), is_leaf: Any = None, opaque: Any = _lost) -> Any:
    """`jax.tree.map`. `opaque` gives what becomes of a part whose structure is not known."""
    if proved(isinstance(tree, Array)):
        return function(as_array_of("jax", tree), *others)
    if is_unknown(tree):
        return opaque(tree)
    if is_leaf is not None:
        verdict = is_leaf(tree)
        if proved(verdict):
            return function(tree, *others)
        if not proved(not verdict):
            return opaque(tree)
    if tree is None:
        return None
    if isinstance(tree, (Array, ndarray)):
        return function(tree, *others)
    container = container_of(tree)
    if container is None:
        return function(tree, *others) if _is_plain(tree) else opaque(tree)
    own = container.children(tree)
    if own is None:
        return opaque(tree)
    if not others:
        return container.rebuilt(tree, [map_leaves(function, child, (), is_leaf, opaque) for child in own])
    rows = zip(own, *[_matching(other, tree, own) for other in others])
    return container.rebuilt(tree, [map_leaves(function, row[0], row[1:], is_leaf, opaque) for row in rows])


def leaves(tree: Any, is_leaf: Any = None) -> Any:
    found: list[Any] = []
    lost: list[Any] = []

    def keep(leaf: Any) -> Any:
        found.append(leaf)
        return leaf

    map_leaves(keep, tree, (), is_leaf, lost.append)
    return found if proved(len(lost) == 0) else unknown(_OPAQUE)


def _unchanged(value: Any) -> Any:
    return value


def as_leaf(value: Any) -> Any:
    """A number or one of NumPy's arrays as one of JAX's. Anything else is left as it is."""
    if is_unknown(value) or isinstance(value, Array):
        return value
    return converted(value) if isinstance(value, ndarray) or is_number(value) else value


def as_arrays(tree: Any) -> Any:
    """`tree` as a transformation gives it back, or hands it to the body of a loop."""
    return map_leaves(as_leaf, tree, opaque=_unchanged)


def traced(value: Any, leaves: Any = ndarray, depth: int = 3) -> Any:
    """An argument as a transformed function sees it: `leaves` are JAX's arrays. Objects are left as they are."""
    if is_unknown(value):
        return value
    if isinstance(value, leaves):
        return converted(value)
    kind = class_of(value)
    if depth == 0 or not (kind is tuple or kind is list or kind is dict):
        return value
    if kind is dict:
        return (
            {key: traced(item, leaves, depth - 1) for key, item in value.items()} if is_constant(len(value)) else value
        )
    items = [traced(item, leaves, depth - 1) for item in value]
    return items if kind is list else tuple(items)


def forget_effects(fun: Any) -> None:
    """Forget the variables that a function of the user's assigns outside itself."""
    kind = class_of(fun)
    code = fun if kind is None else kind.__call__
    if proved(isinstance(code, FunctionType)):
        forget(code)


def run_traced(fun: Any, args: Sequence[Any], kwargs: dict[str, Any]) -> Any:
    """A call by a transformation. What `fun` assigns outside itself happens only when no trace of it is cached."""
    try:
        return fun(*args, **kwargs)
    finally:
        forget_effects(fun)


def copied(tree: Any) -> Any:
    """A pytree of the same shapes, such as its gradient."""
    return as_leaf(tree) if is_unknown(tree) or is_array(tree) or is_number(tree) else duplicate(tree, True)


def holds_arrays(value: Any) -> bool:
    """Whether `value` is an array, a registered container, or a built-in one that holds such a thing."""
    if is_unknown(value):
        return False
    if isinstance(value, (Array, ndarray)) or proved(hasattr(class_of(value), "_container_")):
        return True
    if isinstance(value, (list, tuple, dict)):
        return proved(any(holds_arrays(item) for item in (value.values() if isinstance(value, dict) else value)))
    return False

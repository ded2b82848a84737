"""Picking and replacing the leaves of a pytree."""

from typing import Any

from jax._dtypes import element_of, kind_of
from jax._operands import is_array as is_known_array
from jax._operands import is_number
from jax._pytree import Leaf, copied, map_leaves
from tenon import is_constant, is_unknown, proved, unknown, unknown_of

from ._module import Module


def is_array(element: Any) -> bool:
    return is_known_array(element) or (is_unknown(element) and unknown_of(bool))


def is_array_like(element: Any) -> bool:
    return is_number(element) or is_array(element)


def _is_inexact(element: Any) -> bool:
    kind = kind_of(element_of(element))
    return unknown_of(bool) if kind is None else kind in ("float", "complex")


def is_inexact_array(element: Any) -> bool:
    return is_array(element) and _is_inexact(element)


def is_inexact_array_like(element: Any) -> bool:
    return is_array_like(element) and _is_inexact(element)


def _is_none(value: Any) -> bool:
    return value is None


def filter(pytree: Any, filter_spec: Any, inverse: Any = False, replace: Any = None, is_leaf: Any = None) -> Any:
    def picked(wanted: Any, leaf: Any) -> Any:
        if not (is_constant(wanted) and is_constant(inverse)):
            return unknown()
        return leaf if bool(wanted) != bool(inverse) else replace

    def part(spec: Any, subtree: Any) -> Any:
        return map_leaves(lambda leaf: picked(spec(leaf) if callable(spec) else spec, leaf), subtree, (), is_leaf)

    return map_leaves(part, filter_spec, (pytree,))


def partition(pytree: Any, filter_spec: Any, replace: Any = None, is_leaf: Any = None) -> tuple[Any, Any]:
    return filter(pytree, filter_spec, False, replace, is_leaf), filter(pytree, filter_spec, True, replace, is_leaf)


def combine(*pytrees: Any, is_leaf: Any = None) -> Any:
    def first(*leaves: Any) -> Any:
        for leaf in leaves:
            if is_unknown(leaf) or leaf is not None:
                return leaf
        return None

    if not is_constant(len(pytrees)):
        return unknown()
    return map_leaves(first, pytrees[0], pytrees[1:], lambda x: x is None or (is_leaf is not None and is_leaf(x)))


def apply_updates(model: Any, updates: Any) -> Any:
    return model if proved(isinstance(model, Module)) else copied(model)


class _Place(Leaf):
    """A leaf that can be told from any other that is equal to it."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _plain(tree: Any) -> Any:
    return map_leaves(lambda place: place.value, tree)


def tree_at(where: Any, pytree: Any, replace: Any = ..., replace_fn: Any = None, is_leaf: Any = None) -> Any:
    places = map_leaves(_Place, pytree, (), _is_none, _Place)
    found = where(places)
    is_one = not is_unknown(found) and isinstance(found, (_Place, Module))
    if is_unknown(found) or not (is_one or is_constant(len(found))):
        return unknown()
    targets = [found] if is_one else list(found)
    # A tuple may be a list of places or a node of the tree. Only the first has one replacement for each item.
    if not is_one and replace_fn is None and (is_unknown(replace) or not proved(len(replace) == len(targets))):
        return unknown()
    if not all(proved(isinstance(target, (_Place, Module))) for target in targets):
        return unknown()
    done = []

    def changed(node: Any) -> Any:
        for at, target in enumerate(targets):
            if proved(node is target):
                done.append(at)
                return replace_fn(_plain(node)) if replace_fn is not None else replace if is_one else replace[at]
        return node.value

    result = map_leaves(changed, places, (), lambda node: any(proved(node is target) for target in targets))
    return result if proved(len(done) == len(targets)) else unknown()

"""Working with pytrees, and registering new containers."""

import dataclasses
import functools
from typing import Any

from tenon import is_constant, is_unknown, proved, unknown, unknown_of

from ._pytree import Container, Fields, Leaf, leaves, map_leaves
from ._runtime import reader

tree_all = tree_transpose = keystr = reader


class Partial(functools.partial):  # type: ignore[type-arg]
    _container_ = Fields(lambda _: ("args", "keywords"))


class PyTreeDef(Leaf):
    def __init__(self, tree: Any, is_leaf: Any) -> None:
        self._outline = map_leaves(lambda _: Leaf(), tree, (), is_leaf)

    @property
    def num_leaves(self) -> int:
        return len(leaves(self._outline))

    def unflatten(self, items: Any) -> Any:
        if is_unknown(items):
            return unknown()
        remaining = list(items)
        if not (is_constant(len(remaining)) and proved(len(remaining) == self.num_leaves)):
            return unknown()
        return map_leaves(lambda _: remaining.pop(0), self._outline)

    def __eq__(self, other: Any) -> bool:
        return unknown_of(bool)

    __ne__ = __eq__


def tree_map(f: Any, tree: Any, *rest: Any, is_leaf: Any = None) -> Any:
    return map_leaves(f, tree, rest, is_leaf) if is_constant(len(rest)) else _map_many(f, tree, rest, is_leaf)


def _map_many(f: Any, tree: Any, rest: Any, is_leaf: Any) -> Any:
    """`tree_map(f, *trees)` for a number of trees that is not known. Nothing says that their leaves are alike."""
    return map_leaves(lambda leaf: f(leaf, *[unknown() for _ in rest]), tree, (), is_leaf)


def tree_map_with_path(f: Any, tree: Any, *rest: Any, is_leaf: Any = None, is_leaf_takes_path: bool = False) -> Any:
    if not proved(not is_leaf_takes_path):
        return unknown()
    return tree_map(lambda *items: f(unknown(), *items), tree, *rest, is_leaf=is_leaf)


def tree_leaves(tree: Any, is_leaf: Any = None) -> Any:
    return leaves(tree, is_leaf)


def tree_structure(tree: Any, is_leaf: Any = None) -> Any:
    return tree_flatten(tree, is_leaf)[1]


def tree_flatten(tree: Any, is_leaf: Any = None) -> tuple[Any, Any]:
    found = leaves(tree, is_leaf)
    return found, unknown() if is_unknown(found) else PyTreeDef(tree, is_leaf)


def tree_flatten_with_path(tree: Any, is_leaf: Any = None, is_leaf_takes_path: bool = False) -> tuple[Any, Any]:
    found, treedef = tree_flatten(tree, is_leaf) if proved(not is_leaf_takes_path) else (unknown(), unknown())
    return found if is_unknown(found) else [(unknown(), leaf) for leaf in found], treedef


def tree_leaves_with_path(tree: Any, is_leaf: Any = None, is_leaf_takes_path: bool = False) -> Any:
    return tree_flatten_with_path(tree, is_leaf, is_leaf_takes_path)[0]


def tree_unflatten(treedef: Any, leaves: Any) -> Any:
    return treedef.unflatten(leaves)


def tree_reduce(function: Any, tree: Any, *initializer: Any, is_leaf: Any = None, **named: Any) -> Any:
    found = leaves(tree, is_leaf)
    return found if is_unknown(found) else functools.reduce(function, found, *initializer[:1], *named.values())


class _Registered(Container):
    def __init__(self, cls: Any, flatten: Any, unflatten: Any) -> None:
        self.cls = cls
        self.flatten = flatten
        self.unflatten = unflatten

    def children(self, node: Any) -> Any:
        # A subclass needs a registration of its own.
        if type(node) is not self.cls:
            return None
        children = self.flatten(node)[0]
        return None if is_unknown(children) else list(children)

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        return self.unflatten(self.flatten(node)[1], tuple(children))


def register_pytree_node(nodetype: Any, flatten_func: Any, unflatten_func: Any, *_: Any, **__: Any) -> None:
    nodetype._container_ = _Registered(nodetype, flatten_func, unflatten_func)


def register_pytree_node_class(cls: Any) -> Any:
    register_pytree_node(cls, lambda node: node.tree_flatten(), lambda aux, items: cls.tree_unflatten(aux, items))
    return cls


def _data_fields(node: Any) -> list[str]:
    return [field.name for field in dataclasses.fields(node) if not field.metadata.get("static", False)]


def register_dataclass(nodetype: Any = None, data_fields: Any = None, *_: Any, **__: Any) -> Any:
    if nodetype is None:
        return lambda cls: register_dataclass(cls, data_fields)
    nodetype._container_ = Fields(_data_fields if data_fields is None else lambda _: data_fields)
    return nodetype


def register_static(cls: Any) -> Any:
    cls._container_ = Fields(lambda _: ())
    return cls

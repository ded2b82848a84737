"""Nested tuples, lists and dicts."""

from typing import Any

from tenon import is_unknown, unknown

from torch._inert import nothing

register_pytree_node = nothing
_register_pytree_node = nothing


def tree_map(func: Any, tree: Any, *rests: Any, is_leaf: Any = None) -> Any:
    if is_unknown(tree) or is_leaf is not None:
        return unknown("is given a structure that is not known")
    if isinstance(tree, dict):
        mapped = {key: tree_map(func, item, *[rest[key] for rest in rests]) for key, item in tree.items()}
        return mapped if type(tree) is dict else unknown("rebuilds it at run time")
    if isinstance(tree, (tuple, list)):
        items = [tree_map(func, *group) for group in zip(tree, *rests)]
        if hasattr(tree, "_fields"):
            return type(tree)(*items)
        return items if isinstance(tree, list) else tuple(items)
    return func(tree, *rests)


def tree_flatten(tree: Any, is_leaf: Any = None) -> tuple[Any, Any]:
    """The tree serves as its own specification."""
    if is_unknown(tree) or is_leaf is not None:
        return unknown("is given a structure that is not known"), unknown()
    if not isinstance(tree, (dict, tuple, list)):
        return [tree], tree
    items = tree.values() if isinstance(tree, dict) else tree
    return [leaf for item in items for leaf in tree_flatten(item)[0]], tree


def tree_leaves(tree: Any, is_leaf: Any = None) -> Any:
    return tree_flatten(tree, is_leaf)[0]


def tree_unflatten(leaves: Any, treespec: Any) -> Any:
    remaining = list(leaves)
    return tree_map(lambda _: remaining.pop(0), treespec)

"""Nested dicts as flat ones, whose keys are paths."""

from typing import Any

from _rules.axes import are_constant
from tenon import is_constant, is_unknown, proved, unknown


def _flatten_into(flat: dict[Any, Any], node: Any, path: tuple[Any, ...]) -> bool:
    """Whether all of `node` is known."""
    if is_unknown(node):
        return False
    if not isinstance(node, dict):
        flat[path] = node
        return True
    return are_constant(list(node)) and all([_flatten_into(flat, item, (*path, key)) for key, item in node.items()])


def flatten_dict(xs: Any, keep_empty_nodes: Any = False, is_leaf: Any = None, sep: Any = None) -> Any:
    flat: dict[Any, Any] = {}
    if not (proved(not keep_empty_nodes and is_leaf is None) and is_constant(sep) and _flatten_into(flat, xs, ())):
        return unknown()
    return flat if sep is None else {sep.join(path): leaf for path, leaf in flat.items()}


def unflatten_dict(xs: Any, sep: Any = None) -> Any:
    if is_unknown(xs) or not (is_constant(len(xs)) and is_constant(sep)):
        return unknown()
    nested: dict[Any, Any] = {}
    for key, leaf in xs.items():
        path = key if sep is None else key.split(sep)
        if is_unknown(path) or not are_constant(path):
            return unknown()
        node = nested
        for name in path[:-1]:
            node = node.setdefault(name, {})
        node[path[-1]] = leaf
    return nested


def path_aware_map(f: Any, nested_dict: Any) -> Any:
    flat = flatten_dict(nested_dict)
    return flat if is_unknown(flat) else unflatten_dict({path: f(path, leaf) for path, leaf in flat.items()})

"""Splitting a model into its structure and its state, of which only the structure is followed."""

from typing import Any

from jax._pytree import Fields, map_leaves
from tenon import duplicate, forget, is_constant, is_unknown, proved, unknown


class GraphDef:
    _container_ = Fields(lambda _: ())

    def __init__(self, node: Any) -> None:
        self._node_ = node

    def __class_getitem__(cls, _: Any) -> Any:
        return cls


def graphdef(node: Any, **_: Any) -> Any:
    return unknown() if is_unknown(node) else GraphDef(duplicate(node, True))


def state(node: Any, *filters: Any, **_: Any) -> Any:
    return unknown() if proved(len(filters) <= 1) else tuple([unknown() for _ in filters])


def split(node: Any, *filters: Any, **_: Any) -> Any:
    if not is_constant(len(filters)):
        return unknown()
    return (graphdef(node), *[unknown() for _ in range(max(len(filters), 1))])


def merge(graphdef: Any, *states: Any, **_: Any) -> Any:
    """The model again. Its state may have been sliced or stacked, but its layers still know their sizes."""
    if is_unknown(graphdef) or not isinstance(graphdef, GraphDef):
        return unknown()
    return map_leaves(lambda leaf: unknown() if hasattr(leaf, "shape") else leaf, graphdef._node_)


def clone(node: Any, *_: Any, **__: Any) -> Any:
    return duplicate(node, True)


def update(node: Any, *_: Any, **__: Any) -> None:
    """It replaces the values of variables, which keep their shapes in any model that still runs."""
    if is_unknown(node):
        forget(node)


def update_context(*_: Any, **__: Any) -> Any:
    return unknown("changes the modules that it is given")


class Optimizer:
    """A step changes no shape."""

    def __init__(self, model: Any, tx: Any, *_: Any, **__: Any) -> None:
        self.model = model
        self.tx = tx

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def update(self, *_: Any, **__: Any) -> Any:
        return unknown()

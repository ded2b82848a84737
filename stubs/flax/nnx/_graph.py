"""Splitting a model into its structure and its state, and merging them again."""

from collections.abc import Callable
from typing import Any

from _rules.partial import perhaps_missing
from jax._operands import is_array
from jax._pytree import MAPPING, Container, Fields, container_of, hidden_children
from tenon import duplicate, forget, is_constant, is_unknown, proved, unknown

from .variablelib import Variable


class GraphDef:
    _container_ = Fields(lambda _: ())

    def __init__(self, node: Any) -> None:
        self._node_ = node

    def __class_getitem__(cls, _: Any) -> Any:
        return cls


class State:
    """Variables by their paths in a model. It may hold more, such as those of the random streams."""

    _container_ = Fields(lambda _: ("_variables_", "_others_"))

    def __init__(self, *_: Any, **__: Any) -> None:
        self._variables_: Any = unknown()
        self._others_ = hidden_children()

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def __getitem__(self, key: Any) -> Any:
        """What is taken out may be changed."""
        self._variables_ = unknown()
        return unknown("is not followed into a state")

    def __setitem__(self, key: Any, value: Any) -> None:
        self[key]

    __delitem__ = __getitem__

    def __getattr__(self, name: str) -> Any:
        perhaps_missing(name)
        return self[name]

    def __iter__(self) -> Any:
        return iter(unknown())

    def __len__(self) -> int:
        return len(unknown())


def _keys(container: Container, node: Any, count: int) -> Any:
    if isinstance(container, Fields):
        return container.names(node)
    return MAPPING.keys(node) if container is MAPPING else range(count)


def _map_variables(function: Callable[[str, Any], Any], node: Any, path: str = "") -> Any:
    """`node` with `function(path, variable)` for each variable and bare array."""
    if is_unknown(node) or node is None:
        return node
    if is_array(node) or isinstance(node, Variable):
        return function(path, node)
    container = container_of(node)
    if container is None:
        return node
    children = container.children(node)
    if children is None or not is_constant(len(children)):
        return unknown("is given a model that is not known")
    pairs = zip(_keys(container, node, len(children)), children)
    return container.rebuilt(node, [_map_variables(function, child, f"{path}/{key}") for key, child in pairs])


def _is_known_filter(wanted: Any) -> bool:
    return not is_unknown(wanted) and proved(wanted is ... or isinstance(wanted, type) and issubclass(wanted, Variable))


def _states(node: Any, filters: tuple[Any, ...]) -> list[State]:
    """Each variable goes to the first filter that takes it."""
    states = [State() for _ in filters]
    groups: list[dict[str, Any]] = [{} for _ in filters]

    def sort(path: str, variable: Any) -> Any:
        for group, wanted in zip(groups, filters):
            if not _is_known_filter(wanted):
                break
            if wanted is ... or isinstance(variable, wanted):
                group[path] = variable
                break
        return variable

    _map_variables(sort, node)
    for made, group in zip(states, groups):
        made._variables_ = group
    return states


def graphdef(node: Any, **_: Any) -> Any:
    return unknown() if is_unknown(node) else GraphDef(duplicate(node, True))


def state(node: Any, *filters: Any, **_: Any) -> Any:
    if not is_constant(len(filters)):
        return unknown()
    states = _states(node, filters or (...,))
    return states[0] if len(states) == 1 else tuple(states)


def split(node: Any, *filters: Any, **_: Any) -> Any:
    return (graphdef(node), *_states(node, filters or (...,))) if is_constant(len(filters)) else unknown()


def merge(graphdef: Any, *states: Any, copy: Any = False, **_: Any) -> Any:
    """The model again. Where a state is not known, the layers still know their sizes."""
    if is_unknown(graphdef) or not isinstance(graphdef, GraphDef):
        return unknown()

    def restored(path: str, variable: Any) -> Any:
        for given in states[::-1] if is_constant(len(states)) else ():
            if is_unknown(given) or not proved(isinstance(given, State)) or is_unknown(given._variables_):
                break
            if proved(path in given._variables_):
                return given._variables_[path] if proved(not copy) else duplicate(given._variables_[path], False)
        return unknown() if is_array(variable) else variable.replace(unknown())

    return _map_variables(restored, graphdef._node_)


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

"""Modules, which are mutable objects that hold their variables, and the other nodes of a model."""

import dataclasses
from typing import Any

import jax
from jax._pytree import MAPPING, Container, Fields, hidden_children, holds_arrays
from tenon import forget, is_constant, is_unknown, proved, unknown

from .._layers import chained


def _data_names(node: Any) -> Any:
    fields = vars(node)
    if is_unknown(fields) or not is_constant(len(fields)):
        return unknown()
    return sorted(name for name, value in fields.items() if is_unknown(value) or holds_arrays(value))


def data(*value: Any, **options: Any) -> Any:
    """A value that is to be a child in the pytree, or with none the field of a data class."""
    if not value:
        return dataclasses.field(**options)
    return value[0] if holds_arrays(value[0]) or proved(isinstance(value[0], (list, dict))) else unknown()


def static(*value: Any, **options: Any) -> Any:
    return value[0] if value else dataclasses.field(**options)


def dataclass(cls: Any = None, **options: Any) -> Any:
    if cls is None:
        return lambda cls: dataclass(cls, **options)
    # Its fields say which of them are children, numbers included.
    cls._container_ = None
    return dataclasses.dataclass(cls, **options)


class Pytree:
    __arrays__ = "jax"
    _container_: Container = Fields(_data_names)

    def __init_subclass__(cls, **_: Any) -> None:
        pass


class Module(Pytree):
    def train(self, **_: Any) -> None:
        self.set_attributes(deterministic=False, use_running_average=False)

    def eval(self, **_: Any) -> None:
        self.set_attributes(deterministic=True, use_running_average=True)

    def set_attributes(self, *_: Any, raise_if_not_found: Any = True, **attributes: Any) -> None:
        _set_everywhere(self, attributes, 8)

    def sow(self, variable_type: Any, name: str, value: Any, *_: Any, **__: Any) -> bool:
        setattr(self, name, unknown())
        return True

    def perturb(self, name: str, value: Any, *_: Any, **__: Any) -> Any:
        return value


def _set_everywhere(node: Any, attributes: dict[str, Any], depth: int) -> None:
    if is_unknown(node) or not isinstance(node, (Module, list, tuple, dict)):
        return
    if depth == 0:
        forget(node)
        return
    fields = vars(node) if isinstance(node, Module) else node
    if is_unknown(fields):
        return
    for child in list(fields.values() if isinstance(fields, dict) else fields):
        _set_everywhere(child, attributes, depth - 1)
    if isinstance(node, Module):
        for name, value in attributes.items():
            if name in fields:
                setattr(node, name, value)


class _Items(Container):
    def children(self, node: Any) -> Any:
        return list(node)

    def rebuilt(self, node: Any, children: list[Any]) -> Any:
        return List(children)


class List(list):  # type: ignore[type-arg]
    _container_ = _Items()


class Dict(dict):  # type: ignore[type-arg]
    _container_ = MAPPING


class Sequential(Module):
    def __init__(self, *fns: Any) -> None:
        self.layers = List(fns)

    def __call__(self, *args: Any, rngs: Any = None, **kwargs: Any) -> Any:
        return chained(self.layers, args, kwargs)


class RngStream:
    _container_ = Fields(lambda _: ("_counts_",))

    def __init__(self, *_: Any, **__: Any) -> None:
        self._counts_ = hidden_children()

    def __call__(self) -> Any:
        return jax.random.key(0)

    def fork(self, *_: Any, **__: Any) -> Any:
        return self

    def __getattr__(self, name: str) -> Any:
        sample = getattr(jax.random, name)
        return lambda *args, **kwargs: sample(self(), *args, **kwargs)


class Rngs(RngStream):
    _samplers_ = (
        "normal",
        "uniform",
        "truncated_normal",
        "bernoulli",
        "randint",
        "categorical",
        "permutation",
        "choice",
    )

    def __getitem__(self, name: str) -> Any:
        return RngStream()

    def __getattr__(self, name: str) -> Any:
        if name in self._samplers_:
            return super().__getattr__(name)
        # Any other name is a stream's, unless it is that of a method that has no rule here.
        return RngStream() if name in ("params", "dropout", "default") else unknown()

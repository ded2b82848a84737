"""Frozen data classes that are pytrees."""

import dataclasses
from typing import Any

from jax.tree_util import register_dataclass
from tenon import make_dataclass


def field(pytree_node: Any = True, *, metadata: Any = None, **options: Any) -> Any:
    return dataclasses.field(metadata={"static": not pytree_node}, **options)


def _replace(self: Any, **changes: Any) -> Any:
    return dataclasses.replace(self, **changes)


def dataclass(clz: Any = None, *, frozen: Any = True, kw_only: Any = False, **_: Any) -> Any:
    if clz is None:
        return lambda cls: dataclass(cls, frozen=frozen, kw_only=kw_only)
    clz.replace = _replace
    return register_dataclass(make_dataclass(clz, True, frozen, kw_only))


class PyTreeNode:
    replace = _replace

    def __init_subclass__(cls, **options: Any) -> None:
        dataclass(cls, **options)

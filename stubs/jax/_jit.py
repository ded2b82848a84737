"""`jit`, which makes arrays of the arguments that are not static, and of the results."""

import inspect
from typing import Any

from numpy import ndarray
from tenon import is_constant, is_unknown, proved, unknown, unknown_of

from ._pytree import as_leaf, class_of, run_traced, traced

_DYNAMIC = (ndarray, int, float)


def _listed(value: Any) -> Any:
    if is_unknown(value):
        return value
    return () if value is None else (value,) if isinstance(value, (int, str)) else tuple(value)


class _Statics:
    """The static parameters. JAX finds their names from their positions, or their positions from their names."""

    def __init__(self, fun: Any, positions: Any, names: Any) -> None:
        self.positions, self.names = _listed(positions), _listed(names)
        self.has_none = proved(self.positions == () and self.names == ())
        signature = None if self.has_none or is_unknown(fun) else inspect.signature(fun)
        self.parameters = None if is_unknown(signature) or signature is None else list(signature.parameters)

    def admit(self, position: int | None, name: str | None) -> bool:
        """Whether the argument at this position, or of this name, is static."""
        if self.has_none:
            return False
        if is_unknown(self.positions) or is_unknown(self.names) or self.parameters is None:
            return unknown_of(bool)
        if name is None:
            name = dict(enumerate(self.parameters)).get(position)  # type: ignore[arg-type]
        elif name in self.parameters:
            position = self.parameters.index(name)
        return position in self.positions or name in self.names or any(at < 0 for at in self.positions)

    def seen(self, value: Any, position: int | None, name: str | None) -> Any:
        return traced(value, _DYNAMIC if proved(not self.admit(position, name)) else ndarray)


def jit(fun: Any = None, *older: Any, static_argnums: Any = None, static_argnames: Any = None, **__: Any) -> Any:
    if proved(fun is None):
        return lambda fun: jit(fun, static_argnums=static_argnums, static_argnames=static_argnames)

    # Older releases took the static arguments by position.
    positions = unknown() if older else static_argnums

    def compiled(*args: Any, **kwargs: Any) -> Any:
        statics = _Statics(fun, positions, static_argnames)
        if is_constant(len(args)) and is_constant(len(kwargs)):
            args = tuple([statics.seen(arg, at, None) for at, arg in enumerate(args)])
            kwargs = {name: statics.seen(arg, None, name) for name, arg in kwargs.items()}
        result = run_traced(fun, args, kwargs)
        return tuple([as_leaf(part) for part in result]) if class_of(result) is tuple else as_leaf(result)

    return compiled

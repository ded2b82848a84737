"""Signatures of the user's functions, by which wrappers sort their arguments."""

from typing import Any

from tenon import is_unknown, proved, unknown, unknown_of


def _parameters(function: Any) -> Any:
    """Supplied by the evaluator: each parameter's name, kind, defaults and annotations (none or one); or `None`."""


class Parameter:
    POSITIONAL_ONLY = 0
    POSITIONAL_OR_KEYWORD = 1
    VAR_POSITIONAL = 2
    KEYWORD_ONLY = 3
    VAR_KEYWORD = 4

    class empty: ...

    def __init__(self, name: str, kind: int, *, default: Any = empty, annotation: Any = empty) -> None:
        self.name = name
        self.kind = kind
        self.default = default
        self.annotation = annotation


class Signature:
    empty = Parameter.empty

    def __init__(self, parameters: Any = (), **_: Any) -> None:
        self.parameters = {parameter.name: parameter for parameter in parameters}


def unwrap(function: Any) -> Any:
    while not is_unknown(function) and proved(hasattr(function, "__wrapped__")):
        function = function.__wrapped__
    return function


def signature(function: Any, **_: Any) -> Any:
    bound = not is_unknown(function) and proved(hasattr(function, "__func__"))
    rows = _parameters(unwrap(function.__func__ if bound else function))
    if rows is None:
        return unknown()
    return Signature(
        Parameter(name, kind, default=(*default, Parameter.empty)[0], annotation=(*annotation, Parameter.empty)[0])
        for name, kind, default, annotation in rows[int(bound) :]
    )


def isfunction(value: Any) -> bool:
    if proved(_parameters(value) is not None):
        return True
    return callable(value) and unknown_of(bool)


def isclass(value: Any) -> bool:
    return isinstance(value, type)

"""Plain records and bound methods."""

from typing import Any

from tenon import form

FunctionType = LambdaType = form("FunctionType")
NoneType = type(None)


class SimpleNamespace:
    def __init__(self, fields: Any = (), /, **kwargs: Any) -> None:
        for name, value in dict(fields, **kwargs).items():
            setattr(self, name, value)


class MethodType:
    def __init__(self, function: Any, instance: Any, /) -> None:
        self.__func__ = function
        self.__self__ = instance

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        return self.__func__(self.__self__, *args, **kwargs)


def MappingProxyType(mapping: Any) -> Any:
    return mapping

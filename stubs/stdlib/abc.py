"""Abstract base classes, which change nothing about shapes."""

from typing import Any


class ABC: ...


def abstractmethod(function: Any) -> Any:
    return function


abstractproperty = property
abstractclassmethod = classmethod
abstractstaticmethod = staticmethod

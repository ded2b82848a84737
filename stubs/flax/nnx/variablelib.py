"""Variables: boxes that stand for the arrays in them."""

import operator
from typing import Any

from jax._dtypes import StandIn
from jax._operands import is_array, is_number
from jax._pytree import Fields
from tenon import duplicate, is_unknown, proved, unknown


def unboxed(value: Any) -> Any:
    return value.value if not is_unknown(value) and isinstance(value, Variable) else value


def _held(value: Any) -> Any:
    """A number is not kept, since a loop that is traced once may change it many times."""
    return unknown() if is_number(value) else value


def _arithmetic(operation: Any) -> tuple[Any, Any]:
    """An operator's method, and its reflected twin."""
    return (
        lambda self, other: operation(self.value, unboxed(other)),
        lambda self, other: operation(unboxed(other), self.value),
    )


class Variable(StandIn):
    _container_ = Fields(lambda _: ("value",))

    def __init__(self, value: Any, **metadata: Any) -> None:
        self.value = _held(value)
        for name, item in metadata.items():
            setattr(self, name, item)

    def __class_getitem__(cls, _: Any) -> Any:
        return cls

    def __getattr__(self, name: str) -> Any:
        return getattr(self.value, name)

    def get_value(self, **_: Any) -> Any:
        return self.value

    __jax_array__ = get_value
    raw_value = property(get_value)

    def set_value(self, value: Any, **_: Any) -> None:
        self.value = _held(value)

    def replace(self, value: Any = ..., **_: Any) -> Any:
        made = duplicate(self, False)
        made.value = self.value if proved(value is ...) else value
        return made

    def __getitem__(self, key: Any) -> Any:
        return self.value if proved(key is ...) else self.value[key]

    def __setitem__(self, key: Any, value: Any) -> None:
        if proved(key is ...):
            self.set_value(value)
        elif not is_array(self.value):
            self.value[key] = value

    def __len__(self) -> int:
        return len(self.value)

    def __iter__(self) -> Any:
        return iter(self.value)

    def __neg__(self) -> Any:
        return -self.value

    __add__, __radd__ = _arithmetic(operator.add)
    __sub__, __rsub__ = _arithmetic(operator.sub)
    __mul__, __rmul__ = _arithmetic(operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(operator.floordiv)
    __mod__, __rmod__ = _arithmetic(operator.mod)
    __pow__, __rpow__ = _arithmetic(operator.pow)
    __matmul__, __rmatmul__ = _arithmetic(operator.matmul)


class Param(Variable):
    pass


class BatchStat(Variable):
    pass


class Cache(Variable):
    pass


class Intermediate(Variable):
    pass

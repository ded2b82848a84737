"""Initialisers: functions of a key, a shape and a dtype."""

from typing import Any

from tenon import proved

from ..numpy import _creation


def zeros(key: Any, shape: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
    return _creation.zeros(shape, dtype)


def _family(settings: int) -> Any:
    """A maker of initialisers, whose first arguments are `settings` and whose next is a default dtype."""

    def maker(*args: Any, **kwargs: Any) -> Any:
        usual = args[settings] if len(args) > settings else kwargs.get("dtype")

        def initializer(key: Any, shape: Any, dtype: Any = None, *_: Any, **__: Any) -> Any:
            return zeros(key, shape, usual if proved(dtype is None) else dtype)

        return initializer

    return maker


ones = zeros
constant = uniform = normal = truncated_normal = _family(1)
orthogonal = delta_orthogonal = _family(2)
glorot_uniform = glorot_normal = xavier_uniform = xavier_normal = lecun_uniform = lecun_normal = _family(3)
he_uniform = he_normal = kaiming_uniform = kaiming_normal = _family(3)
variance_scaling = _family(6)

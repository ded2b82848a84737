"""The base of Equinox's own layers."""

from typing import Any, ClassVar

from jax._dtypes import default, to_dtype
from jax._operands import is_array, make
from jax._pytree import Fields
from tenon import Shape, fresh_shape, presumed, proved

from .._module import Module


class Layer(Module):
    # The attributes that are children in the pytree.
    _dynamic_: ClassVar[tuple[str, ...]] = ("weight", "bias")
    _container_ = Fields(lambda layer: layer._dynamic_)

    __setattr__ = object.__setattr__  # type: ignore[assignment]


class NoState:
    """The default of a `state` argument."""


def weight(shape: Shape, dtype: Any, is_used: Any = True) -> Any:
    return None if proved(not is_used) else make(shape, to_dtype(dtype, default("float")))


def sizes_of(weights: Any, made: Shape) -> Shape:
    """The shape of `weights`, which may have been replaced; or else the one that they were `made` with."""
    if not is_array(weights):
        return made if presumed() else fresh_shape(len(made))
    shape = weights.shape
    return shape if proved(len(shape) == len(made)) else fresh_shape(len(made))


def with_state(result: Any, state: Any) -> Any:
    return result if proved(state is NoState) else (result, state)

"""The base of linen's own layers, whose weights take their shapes from the first input."""

from typing import Any

import jax.numpy as jnp
from jax._dtypes import to_dtype
from jax._operands import is_array, make
from jax.nn import initializers
from tenon import Shape, proved, require

from .module import Module, existing_parameter


class Layer(Module, kw_only=True):
    """Its fields are those options of any layer that bear on no shape."""

    _is_layer_ = True

    dtype: Any = None
    param_dtype: Any = jnp.float32
    precision: Any = None
    preferred_element_type: Any = None
    promote_dtype: Any = None
    dot_general: Any = None
    dot_general_cls: Any = None
    kernel_init: Any = initializers.zeros
    bias_init: Any = initializers.zeros

    def _weight_(self, x: Any, shape: Shape, *names: str) -> Any:
        """The parameter called `names`, which must have `shape` to suit the input `x`."""
        fresh = make(shape, to_dtype(self.param_dtype))
        found = existing_parameter(self, fresh, *names)
        if not is_array(found):
            return make(shape)
        if not proved(found.shape == shape):
            message = "was initialised with a {} of shape {}, but {} has shape {} and needs one of {}"
            require(found.shape == shape, message, names[-1], found.shape, x, x.shape, shape)
        return found

    def _affine_(self, x: Any, inputs: Shape, outputs: Shape, has_bias: Any, *names: str) -> Any:
        """The kernel from `inputs` to `outputs`, made with its bias."""
        kernel = self._weight_(x, inputs + outputs, *names, "kernel")
        if not proved(not has_bias):
            self._weight_(x, outputs, *names, "bias")
        return kernel

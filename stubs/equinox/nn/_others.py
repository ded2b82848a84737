"""The layers that keep the shape of their input, and those that hold other layers."""

from typing import Any, ClassVar

from _rules.axes import require_min_rank, require_rank
from jax._operands import converted, make, operand
from jax._pytree import hidden_children, map_leaves
from tenon import as_shape, duplicate, is_unknown, proved, require, unknown

from .._module import Module
from ._layer import Layer, NoState, weight, with_state


class LayerNorm(Layer):
    def __init__(
        self, shape: Any, eps: Any = 1e-5, use_weight: Any = True, use_bias: Any = True, dtype: Any = None, **_: Any
    ) -> None:
        self.shape = as_shape(shape)
        self.weight, self.bias = weight(self.shape, dtype, use_weight), weight(self.shape, dtype, use_bias)

    def __call__(self, x: Any, state: Any = NoState, *, key: Any = None) -> Any:
        x = operand(x)
        require(x.shape == self.shape, "takes one example of shape {}, but {} has shape {}", self.shape, x, x.shape)
        return with_state(converted(x), state)


class RMSNorm(LayerNorm):
    pass


def _require_channels(x: Any, channels: Any) -> None:
    require_min_rank(x, 1)
    if not is_unknown(channels) and channels is not None:
        require(x.shape[0] == channels or channels == 1, "takes {} channels, but {} has shape {}", channels, x, x.shape)


class GroupNorm(Layer):
    def __init__(
        self, groups: int, channels: Any = None, eps: Any = 1e-5, channelwise_affine: Any = True, dtype: Any = None
    ) -> None:
        self.groups, self.channels = groups, channels
        self.weight = self.bias = weight((channels,), dtype, channelwise_affine)

    def __call__(self, x: Any, state: Any = NoState, *, key: Any = None) -> Any:
        x = operand(x)
        _require_channels(x, None if self.weight is None else self.channels)
        message = "needs a multiple of {} channels, but {} has shape {}"
        require(x.shape[0] % self.groups == 0, message, self.groups, x, x.shape)
        return with_state(converted(x), state)


class StatefulLayer(Module):
    def is_stateful(self) -> bool:
        return True


class BatchNorm(Layer, StatefulLayer):
    _dynamic_ = ("weight", "bias", "_statistics_")

    def __init__(self, input_size: int, axis_name: Any, *_: Any, dtype: Any = None, **options: Any) -> None:
        self.input_size, self._statistics_ = input_size, hidden_children()
        self.weight = self.bias = weight((input_size,), dtype, options.get("channelwise_affine", True))

    def __call__(self, x: Any, state: Any, **_: Any) -> tuple[Any, Any]:
        x = operand(x)
        _require_channels(x, self.input_size)
        return make(x.shape, x.dtype if proved(x.dtype == operand(self.weight).dtype) else None), state


class Identity(Layer):
    _dynamic_: ClassVar[tuple[str, ...]] = ()

    def __init__(self, *_: Any, **__: Any) -> None:
        pass

    def __call__(self, x: Any, **_: Any) -> Any:
        return x


class Dropout(Identity):
    _dynamic_ = ("p", "inference")

    def __init__(self, p: Any = 0.5, inference: Any = False, **_: Any) -> None:
        self.p, self.inference = p, inference


class PReLU(Layer):
    _dynamic_ = ("negative_slope",)

    def __init__(self, init_alpha: Any = 0.25) -> None:
        self.negative_slope = converted(init_alpha)

    def __call__(self, x: Any) -> Any:
        return operand(x) * self.negative_slope


class RotaryPositionalEmbedding(Identity):
    def __init__(self, embedding_size: int, *_: Any, **__: Any) -> None:
        self.embedding_size = embedding_size

    def __call__(self, x: Any, **_: Any) -> Any:
        x = operand(x)
        require_rank(x, 2)
        require(
            x.shape[1] == self.embedding_size, "takes {} features, but {} has shape {}", self.embedding_size, x, x.shape
        )
        return make(x.shape)


class Lambda(Module):
    fn: Any

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        return self.fn(x)


class Sequential(StatefulLayer):
    layers: Any

    def __init__(self, layers: Any) -> None:
        self.layers = tuple(layers)

    def is_stateful(self) -> bool:
        return any(_is_stateful(layer) for layer in self.layers)

    def __call__(self, x: Any, state: Any = NoState, *, key: Any = None) -> Any:
        each = None if proved(key is None) else unknown()
        for layer in self.layers:
            if proved(state is NoState) or proved(not _is_stateful(layer)):
                x = layer(x, key=each)
            elif proved(_is_stateful(layer)):
                x, state = layer(x, state=state, key=each)
            else:
                x, state = unknown(), unknown()
        return with_state(x, state)

    def __getitem__(self, i: Any) -> Any:
        return Sequential(self.layers[i]) if proved(isinstance(i, slice)) else self.layers[i]

    def __iter__(self) -> Any:
        return iter(self.layers)

    def __len__(self) -> int:
        return len(self.layers)


def _is_stateful(layer: Any) -> bool:
    return isinstance(layer, StatefulLayer) and layer.is_stateful()


def make_with_state(make_model: Any) -> Any:
    return lambda *args, **kwargs: (make_model(*args, **kwargs), unknown())


def inference_mode(pytree: Any, value: Any = True) -> Any:
    def has_flag(node: Any) -> bool:
        return isinstance(node, Module) and proved(hasattr(node, "inference"))

    def switched(node: Any) -> Any:
        if not has_flag(node):
            return node
        made = duplicate(node, False)
        for name, child in vars(node).items():
            object.__setattr__(made, name, value if name == "inference" else inference_mode(child, value))
        return made

    return map_leaves(switched, pytree, (), has_flag, lambda part: part)

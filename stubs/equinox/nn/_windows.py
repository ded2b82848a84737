"""Convolutions and pools over one example, whose channels come first."""

from typing import Any

from jax._dtypes import element_of, inexact, same
from jax._operands import make, operand
from jax._pytree import hidden_children
from jax._windows import dilated, margins, per_axis, require_channels, window_count, window_counts
from tenon import Shape, fresh, fresh_shape, is_constant, name_axes, ntuple, proved, require

from ._layer import Layer, sizes_of, weight

_AXIS_NAMES = {1: ("c", "l"), 2: ("c", "h", "w"), 3: ("c", "d", "h", "w")}


def _spatial_sizes(x: Any, count: int) -> Shape:
    message = "takes one example with {} axes, but {} has shape {}"
    require(len(x.shape) == count + 1, message, count + 1, x, x.shape)
    name_axes(x.shape, *_AXIS_NAMES.get(count, ()))
    return x.shape[1:]


class Conv(Layer):
    def __init__(
        self,
        num_spatial_dims: int,
        in_channels: int,
        out_channels: int,
        kernel_size: Any,
        stride: Any = 1,
        padding: Any = 0,
        dilation: Any = 1,
        groups: int = 1,
        use_bias: Any = True,
        padding_mode: Any = "ZEROS",
        dtype: Any = None,
        **_: Any,
    ) -> None:
        self.num_spatial_dims, self.in_channels, self.out_channels = num_spatial_dims, in_channels, out_channels
        self.kernel_size, self.stride = ntuple(kernel_size, num_spatial_dims), ntuple(stride, num_spatial_dims)
        self.padding, self.dilation, self.groups = padding, ntuple(dilation, num_spatial_dims), groups
        self.weight = weight((out_channels, in_channels // groups, *self.kernel_size), dtype)
        self.bias = weight((out_channels, *(1,) * num_spatial_dims), dtype, use_bias)

    def _counts_(self, sizes: Shape, window: Shape) -> Shape:
        return window_counts(sizes, window, self.stride, self.padding, None, self.dilation)

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        x = operand(x)
        if not is_constant(self.num_spatial_dims):
            return make((self.out_channels, *fresh_shape(self.num_spatial_dims)), element_of(x))
        sizes, shape = _spatial_sizes(x, self.num_spatial_dims), operand(self.weight).shape
        made = (self.out_channels, self.in_channels // self.groups, *self.kernel_size)
        features, inputs, *window = sizes_of(self.weight, made)
        is_as_made = not is_constant(len(shape)) or proved(inputs == made[1])
        require_channels(x, x.shape[0], self.in_channels if is_as_made else inputs * self.groups)
        return make((features, *self._counts_(sizes, tuple(window))), element_of(x))


class ConvTranspose(Conv):
    def __init__(
        self,
        num_spatial_dims: int,
        in_channels: int,
        out_channels: int,
        kernel_size: Any,
        stride: Any = 1,
        padding: Any = 0,
        output_padding: Any = 0,
        *args: Any,
        **options: Any,
    ) -> None:
        super().__init__(num_spatial_dims, in_channels, out_channels, kernel_size, stride, padding, *args, **options)
        self.output_padding = ntuple(output_padding, num_spatial_dims)

    def _counts_(self, sizes: Shape, window: Shape) -> Shape:
        counts = []
        for at, margin in enumerate(margins(self.padding, len(window))):
            if isinstance(margin, str) and margin != "VALID":
                counts.append(sizes[at] * self.stride[at] - self.output_padding[at])
            elif margin is None:
                counts.append(fresh(at_least=1))
            else:
                reach = dilated(window[at], self.dilation[at]) + self.output_padding[at]
                counts.append((sizes[at] - 1) * self.stride[at] + reach - (0 if isinstance(margin, str) else margin))
        return tuple(counts)


class _Pool(Layer):
    _dynamic_ = ("operation",)
    _gives_ = staticmethod(same)
    num_spatial_dims = 1

    def __init__(self, kernel_size: Any, stride: Any = 1, padding: Any = 0, use_ceil: bool = False) -> None:
        self.kernel_size, self.operation = ntuple(kernel_size, self.num_spatial_dims), hidden_children()
        self.stride, self.padding, self.use_ceil = per_axis(stride, self.num_spatial_dims), padding, use_ceil

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        x, counts = operand(x), []
        sizes = _spatial_sizes(x, self.num_spatial_dims)
        for at, margin in enumerate(margins(self.padding, self.num_spatial_dims)):
            spare = self.stride[at] - 1 if self.use_ceil else 0
            counts.append(window_count(sizes[at] + spare, self.kernel_size[at], self.stride[at], margin))
        return make((x.shape[0], *counts), self._gives_(element_of(x)))


class _AdaptivePool(Layer):
    _dynamic_ = ("operation",)
    _gives_ = staticmethod(same)
    num_spatial_dims = 1

    def __init__(self, target_shape: Any) -> None:
        self.target_shape, self.operation = ntuple(target_shape, self.num_spatial_dims), hidden_children()

    def __call__(self, x: Any, *, key: Any = None) -> Any:
        x = operand(x)
        _spatial_sizes(x, self.num_spatial_dims)
        return make((x.shape[0], *self.target_shape), self._gives_(element_of(x)))


class Conv1d(Conv):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(1, *args, **options)


class Conv2d(Conv):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(2, *args, **options)


class Conv3d(Conv):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(3, *args, **options)


class ConvTranspose1d(ConvTranspose):
    _axes_ = 1

    def __init__(
        self,
        in_channels: int,
        out_channels: int,
        kernel_size: Any,
        stride: Any = 1,
        output_padding: Any = 0,
        padding: Any = 0,
        *args: Any,
        **options: Any,
    ) -> None:
        sizes = (in_channels, out_channels, kernel_size, stride, padding, output_padding)
        super().__init__(self._axes_, *sizes, *args, **options)


class ConvTranspose2d(ConvTranspose1d):
    _axes_ = 2


class ConvTranspose3d(ConvTranspose1d):
    _axes_ = 3


class MaxPool1d(_Pool):
    pass


class MaxPool2d(_Pool):
    num_spatial_dims = 2


class MaxPool3d(_Pool):
    num_spatial_dims = 3


class AvgPool1d(_Pool):
    _gives_ = staticmethod(inexact)


class AvgPool2d(AvgPool1d):
    num_spatial_dims = 2


class AvgPool3d(AvgPool1d):
    num_spatial_dims = 3


class AdaptiveMaxPool1d(_AdaptivePool):
    pass


class AdaptiveMaxPool2d(_AdaptivePool):
    num_spatial_dims = 2


class AdaptiveMaxPool3d(_AdaptivePool):
    num_spatial_dims = 3


class AdaptiveAvgPool1d(_AdaptivePool):
    _gives_ = staticmethod(inexact)


class AdaptiveAvgPool2d(AdaptiveAvgPool1d):
    num_spatial_dims = 2


class AdaptiveAvgPool3d(AdaptiveAvgPool1d):
    num_spatial_dims = 3

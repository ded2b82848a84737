"""Convolutional layers."""

from typing import Any

from _rules.reshaping import require_whole
from tenon import DType, Shape, as_shape, fail, fresh, is_constant, ntuple, proved, require, tensor

from torch import Tensor

from .. import functional as F
from ..functional._checks import is_text
from ..functional._window import spatial_input
from ._layer import Weighted, new_weight, resized_weight
from .lazy import LazyModuleMixin


class _ConvNd(Weighted):
    # The number of spatial axes, and the function that convolves over them.
    _axes_: int
    _convolve_: Any

    def __init__(
        self,
        in_channels: int,
        out_channels: int,
        kernel_size: Shape,
        stride: Shape,
        padding: Any,
        dilation: Shape,
        transposed: bool,
        output_padding: Shape,
        groups: int,
        bias: bool,
        padding_mode: str,
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        if not proved(groups == 1):
            require(groups >= 1, "takes at least one group, not {}", groups, code="invalid-argument")
            require(in_channels % groups == 0, "cannot split {} input channels into {} groups", in_channels, groups)
            require(out_channels % groups == 0, "cannot split {} output channels into {} groups", out_channels, groups)
        self.in_channels = in_channels
        self.out_channels = out_channels
        self.kernel_size = kernel_size
        self.stride = stride
        self.padding = padding
        self.dilation = dilation
        self.transposed = transposed
        self.output_padding = output_padding
        self.groups = groups
        self.padding_mode = padding_mode
        self.weight = new_weight(self._weight_shape_(), dtype, device)
        self.bias = new_weight((out_channels,), dtype, device) if bias else None

    def _weight_shape_(self) -> Shape:
        whole, split = (
            (self.in_channels, self.out_channels) if self.transposed else (self.out_channels, self.in_channels)
        )
        return (whole, split if proved(self.groups == 1) else split // self.groups, *self.kernel_size)


class _Conv(_ConvNd):
    def __init__(
        self,
        in_channels: int,
        out_channels: int,
        kernel_size: Any,
        stride: Any = 1,
        padding: Any = 0,
        dilation: Any = 1,
        groups: int = 1,
        bias: bool = True,
        padding_mode: str = "zeros",
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        count = self._axes_
        kernel_size, stride, dilation = ntuple(kernel_size, count), ntuple(stride, count), ntuple(dilation, count)
        if not is_text(padding):
            require_whole(padding)
            padding = ntuple(padding, count)
        elif proved(padding == "same" and max(stride) > 1):
            fail("cannot keep the size with a stride of {}", stride, code="invalid-argument")
        _ConvNd.__init__(
            self,
            in_channels,
            out_channels,
            kernel_size,
            stride,
            padding,
            dilation,
            False,
            (0,) * count,
            groups,
            bias,
            padding_mode,
            device,
            dtype,
        )

    def _conv_forward(self, input: Tensor, weight: Tensor, bias: Tensor | None) -> Tensor:
        padding = self.padding
        if is_constant(self.padding_mode) and self.padding_mode != "zeros" and not is_text(padding):
            input = F.pad(
                input, [pad for pad in ntuple(padding, self._axes_)[::-1] for _ in range(2)], self.padding_mode
            )
            padding = 0
        return self._convolve_(input, weight, bias, self.stride, padding, self.dilation, self.groups)

    def forward(self, input: Tensor) -> Tensor:
        return self._conv_forward(input, self.weight, self.bias)


class _ConvTransposeNd(_ConvNd):
    def __init__(
        self,
        in_channels: int,
        out_channels: int,
        kernel_size: Any,
        stride: Any = 1,
        padding: Any = 0,
        output_padding: Any = 0,
        groups: int = 1,
        bias: bool = True,
        dilation: Any = 1,
        padding_mode: str = "zeros",
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        count = self._axes_
        kernel_size, stride, dilation = ntuple(kernel_size, count), ntuple(stride, count), ntuple(dilation, count)
        padding, output_padding = ntuple(padding, count), ntuple(output_padding, count)
        _ConvNd.__init__(
            self,
            in_channels,
            out_channels,
            kernel_size,
            stride,
            padding,
            dilation,
            True,
            output_padding,
            groups,
            bias,
            padding_mode,
            device,
            dtype,
        )

    def forward(self, input: Tensor, output_size: Any = None) -> Tensor:
        extra = self.output_padding if output_size is None else 0
        output = self._convolve_(
            input, self.weight, self.bias, self.stride, self.padding, extra, self.groups, self.dilation
        )
        if output_size is None:
            return output
        count, wanted = self._axes_, as_shape(output_size)
        require(len(wanted) >= count, "takes {} output sizes, not {}", count, len(wanted), code="invalid-argument")
        for size, least, step in zip(wanted[-count:], output.shape[-count:], ntuple(self.stride, count)):
            require(least <= size < least + step, "cannot grow {} of shape {} to {}", input, input.shape, wanted)
        return tensor(output.shape[:-count] + wanted[-count:], output.dtype)


class _LazyConv(LazyModuleMixin):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        groups = kwargs.get("groups", args[5] if len(args) > 5 else 1)
        super().__init__(fresh("in_channels", 1) * groups, *args, **kwargs)  # type: ignore[call-arg]

    def initialize_parameters(self: Any, input: Tensor, *_: Any, **__: Any) -> None:
        channels = spatial_input(input, self._axes_)[-self._axes_ - 1]
        require(channels % self.groups == 0, "cannot split {} input channels into {} groups", channels, self.groups)
        self.in_channels = channels
        self.weight = resized_weight(self.weight, self._weight_shape_())


class Conv1d(_Conv):
    _axes_ = 1
    _convolve_ = staticmethod(F.conv1d)


class Conv2d(_Conv):
    _axes_ = 2
    _convolve_ = staticmethod(F.conv2d)


class Conv3d(_Conv):
    _axes_ = 3
    _convolve_ = staticmethod(F.conv3d)


class ConvTranspose1d(_ConvTransposeNd):
    _axes_ = 1
    _convolve_ = staticmethod(F.conv_transpose1d)


class ConvTranspose2d(_ConvTransposeNd):
    _axes_ = 2
    _convolve_ = staticmethod(F.conv_transpose2d)


class ConvTranspose3d(_ConvTransposeNd):
    _axes_ = 3
    _convolve_ = staticmethod(F.conv_transpose3d)


class LazyConv1d(_LazyConv, Conv1d):
    pass


class LazyConv2d(_LazyConv, Conv2d):
    pass


class LazyConv3d(_LazyConv, Conv3d):
    pass


class LazyConvTranspose1d(_LazyConv, ConvTranspose1d):
    pass


class LazyConvTranspose2d(_LazyConv, ConvTranspose2d):
    pass


class LazyConvTranspose3d(_LazyConv, ConvTranspose3d):
    pass

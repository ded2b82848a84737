"""Conversion to tensors."""

from typing import Any

from tenon import (
    fresh,
    fresh_shape,
    is_constant,
    prod,
    proved,
    tensor,
)

from .._base import Transform


class ToTensorV2(Transform):
    _leading_ = ("transpose_mask",)
    _chance_ = 1.0

    def _image_(self, x: Any) -> Any:
        channels = prod(x.shape[2:]) if is_constant(len(x.shape)) else fresh("channels", 1)
        return tensor((channels, *x.shape[:2]), x.dtype)

    def _mask_(self, x: Any) -> Any:
        is_turned = self._option_("transpose_mask", False)
        if proved(len(x.shape) == 2) or proved(is_turned is False):
            return tensor(x.shape, x.dtype)
        return self._image_(x) if proved(len(x.shape) == 3 and is_turned) else tensor(fresh_shape(), x.dtype)

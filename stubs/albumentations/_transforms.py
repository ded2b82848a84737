"""The transforms."""

from typing import Any

from _rules.axes import are_constant
from cv2._images import some_channels
from tenon import (
    array,
    as_int,
    assume,
    dtype_name,
    dtype_named,
    fresh,
    is_unknown,
    proved,
    require,
    shape_of,
)

from ._base import Transform

_FLOAT32 = dtype_named("float32")


def _some_extent(self: Transform, height: int, width: int) -> tuple[int, int]:
    return fresh("height", 1), fresh("width", 1)


class Resize(Transform):
    _leading_: tuple[str, ...] = ("height", "width", "interpolation")
    _chance_ = 1.0

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        return self._size_("height"), self._size_("width")


class CenterCrop(Resize):
    _leading_ = ("height", "width")

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        wanted, found = Resize._extent_(self, height, width), (height, width)
        if self._is_certain_() and proved(self._option_("pad_if_needed", False) is False) and are_constant(found):
            require(wanted[0] <= height and wanted[1] <= width, "cannot crop {} from an image of {}", wanted, found)
        return wanted


class RandomCrop(CenterCrop):
    pass


class RandomResizedCrop(Resize):
    _leading_ = ("size", "width")

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        """Before version 2 it took a height and a width."""
        size = self._option_("height", self._option_("size"))
        if is_unknown(size):
            return _some_extent(self, height, width)
        return (size, self._size_("width")) if proved(isinstance(size, int)) else (as_int(size[0]), as_int(size[1]))


class Crop(Transform):
    _leading_ = ("x_min", "y_min", "x_max", "y_max")
    _chance_ = 1.0
    _extent_ = _some_extent


class PadIfNeeded(Transform):
    _leading_ = ("min_height", "min_width")
    _chance_ = 1.0

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        return self._padded_(height, "height"), self._padded_(width, "width")

    def _padded_(self, size: int, side: str) -> int:
        if proved(self._option_(f"min_{side}", 1024) is None):
            step = self._size_(f"pad_{side}_divisor")
            return (size + step - 1) // step * step
        return max(size, self._size_(f"min_{side}", 1024))


class LongestMaxSize(Transform):
    _leading_ = ("max_size", "interpolation")
    _chance_ = 1.0
    _is_longest_ = True

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        limit = self._option_("max_size")
        if is_unknown(limit) or not proved(isinstance(limit, int)):
            return _some_extent(self, height, width)
        if are_constant((height, width, limit)):
            scale = limit / (max(height, width) if self._is_longest_ else min(height, width))
            return max(round(height * scale), 1), max(round(width * scale), 1)
        extent = _some_extent(self, height, width)
        for size in extent:
            assume(size <= limit if self._is_longest_ else size >= limit)
        return extent


class SmallestMaxSize(LongestMaxSize):
    _is_longest_ = False


class Transpose(Transform):
    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        return width, height


class RandomRotate90(Transform):
    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        return (height, width) if proved(height == width) else _some_extent(self, height, width)


class D4(RandomRotate90):
    pass


class RandomScale(Transform):
    _extent_ = _some_extent


class Affine(Transform):
    _leading_ = ("scale",)

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        changes = [self._option_("fit_output", False), self._option_("crop_border", False)]
        is_kept = all(proved(flag is False) for flag in changes) and proved(self._option_("keep_size", True) is True)
        return (height, width) if is_kept else _some_extent(self, height, width)


class Rotate(Affine):
    _leading_ = ("limit",)


class Perspective(Affine):
    pass


class Normalize(Transform):
    _leading_ = ("mean", "std", "max_pixel_value")
    _chance_ = 1.0

    def _image_(self, x: Any) -> Any:
        # One channel may be stretched to the length of `mean`.
        is_stretched = proved(x.shape[2:] == (1,)) and not proved(shape_of(self._option_("mean", (0, 0))) in ((), (1,)))
        return array((*x.shape[:2], fresh("channels", 1)) if is_stretched else x.shape, _FLOAT32)


class ToFloat(Transform):
    _leading_ = ("max_value",)
    _chance_ = 1.0

    def _image_(self, x: Any) -> Any:
        return array(x.shape, _FLOAT32 if dtype_name(x.dtype) in ("uint8", "float32") else None)


class ToGray(Transform):
    def _image_(self, x: Any) -> Any:
        is_kept = proved(self._option_("num_output_channels", 3) == 3 and x.shape[2:] == (3,))
        return x if is_kept else array((*x.shape[:2], *some_channels()), x.dtype)


class _Keeping(Transform):
    """Images of dtypes that the library does not support may come back as `float32`."""

    def _image_(self, x: Any) -> Any:
        return x if dtype_name(x.dtype) in ("uint8", "float32") else array(x.shape)


class Blur(_Keeping):
    pass


class CLAHE(_Keeping):
    pass


class ChannelShuffle(_Keeping):
    pass


class CoarseDropout(_Keeping):
    pass


class ColorJitter(_Keeping):
    pass


class Downscale(_Keeping):
    pass


class ElasticTransform(_Keeping):
    pass


class Emboss(_Keeping):
    pass


class Equalize(_Keeping):
    pass


class GaussNoise(_Keeping):
    pass


class GaussianBlur(_Keeping):
    pass


class GridDistortion(_Keeping):
    pass


class GridDropout(_Keeping):
    pass


class HorizontalFlip(_Keeping):
    pass


class HueSaturationValue(_Keeping):
    pass


class ISONoise(_Keeping):
    pass


class ImageCompression(_Keeping):
    pass


class InvertImg(_Keeping):
    pass


class MedianBlur(_Keeping):
    pass


class MotionBlur(_Keeping):
    pass


class MultiplicativeNoise(_Keeping):
    pass


class NoOp(_Keeping):
    pass


class OpticalDistortion(_Keeping):
    pass


class Posterize(_Keeping):
    pass


class RGBShift(_Keeping):
    pass


class RandomBrightnessContrast(_Keeping):
    pass


class RandomFog(_Keeping):
    pass


class RandomGamma(_Keeping):
    pass


class RandomRain(_Keeping):
    pass


class RandomShadow(_Keeping):
    pass


class RandomToneCurve(_Keeping):
    pass


class SafeRotate(_Keeping):
    pass


class Sharpen(_Keeping):
    pass


class ShiftScaleRotate(_Keeping):
    pass


class Solarize(_Keeping):
    pass


class ToSepia(_Keeping):
    pass


class VerticalFlip(_Keeping):
    pass

"""The transforms that the second version adds or changes."""

from typing import Any

from tenon import DType

from .. import transforms
from .._image import with_some_extent
from ..transforms import _Sizing, _Transform
from . import functional as F


class ToImage(_Transform):
    def _transformed(self, img: Any) -> Any:
        return F.to_image(img)


class ToDtype(_Transform):
    def __init__(self, dtype: DType, scale: Any = False) -> None:
        self.dtype = dtype

    def _transformed(self, img: Any) -> Any:
        return F.to_dtype(img, self.dtype)


class Normalize(transforms.Normalize):
    def _transformed(self, img: Any) -> Any:
        return F.normalize(img, self.mean, self.std)


class RGB(_Sizing):
    def _transformed(self, img: Any) -> Any:
        return F.grayscale_to_rgb(img)


class _RandomSize(_Transform):
    def _transformed(self, img: Any) -> Any:
        return with_some_extent(img)


class RandomIoUCrop(_RandomSize):
    pass


class RandomResize(_RandomSize):
    pass


class RandomShortestSize(_RandomSize):
    pass


class RandomZoomOut(_RandomSize):
    pass


class ScaleJitter(_RandomSize):
    pass


class GaussianNoise(_Transform):
    pass


class Identity(_Transform):
    pass


class JPEG(_Transform):
    pass


class RandomChannelPermutation(_Transform):
    pass


class RandomPhotometricDistort(_Transform):
    pass


class ToPureTensor(_Transform):
    pass

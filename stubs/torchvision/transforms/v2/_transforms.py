"""The transforms that the second version adds or changes."""

from typing import Any

from _rules.axes import require_min_rank
from tenon import DType, proved, tensor, unknown
from torch._promotion import floating
from torch.nn import Module

from .. import transforms
from .._image import is_tensor, with_some_extent
from ..transforms import _Sizing, _Transform
from . import functional as F


class ToImage(_Transform):
    def _transformed_(self, img: Any) -> Any:
        return F.to_image(img)


class ToTensor(transforms.ToTensor):
    def _transformed_(self, img: Any) -> Any:
        return img if is_tensor(img) else super()._transformed_(img)


class MixUp(Module):
    def __init__(self, *, num_classes: int | None = None, **_: Any) -> None:
        self.num_classes = num_classes

    def forward(self, *inputs: Any) -> Any:
        if not (proved(len(inputs) == 2) and is_tensor(inputs[0]) and is_tensor(inputs[1])):
            return unknown("looks for the images and the labels at run time")
        images, labels = inputs
        require_min_rank(labels, 1)
        classes = labels.shape[-1] if self.num_classes is None else self.num_classes
        return images, tensor((labels.shape[0], classes), floating(labels.dtype))


class CutMix(MixUp):
    pass


class ToDtype(_Transform):
    def __init__(self, dtype: DType, scale: Any = False) -> None:
        self.dtype = dtype

    def _transformed_(self, img: Any) -> Any:
        return F.to_dtype(img, self.dtype)


class Normalize(transforms.Normalize):
    def _transformed_(self, img: Any) -> Any:
        return F.normalize(img, self.mean, self.std)


class RGB(_Sizing):
    def _transformed_(self, img: Any) -> Any:
        return F.grayscale_to_rgb(img)


class _RandomSize(_Transform):
    def _transformed_(self, img: Any) -> Any:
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

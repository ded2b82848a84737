"""The preprocessing that comes with pretrained weights."""

from typing import Any

from tenon import fresh_shape, is_unknown, tensor
from torch.nn import Module

from . import functional as F
from .functional import InterpolationMode as InterpolationMode


class ImageClassification(Module):
    def __init__(
        self,
        *,
        crop_size: int,
        resize_size: int = 256,
        mean: Any = (0.485, 0.456, 0.406),
        std: Any = (0.229, 0.224, 0.225),
        **_: Any,
    ) -> None:
        self.crop_size = [crop_size]
        self.resize_size = [resize_size]
        self.mean = list(mean)
        self.std = list(std)

    def forward(self, img: Any) -> Any:
        pixels = tensor(fresh_shape() + fresh_shape(3)) if is_unknown(img) else F.pil_to_tensor(img)
        return F.normalize(F.convert_image_dtype(F.center_crop(pixels, self.crop_size)), self.mean, self.std)

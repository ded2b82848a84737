"""Transforms as objects. They serve both versions of the interface."""

from typing import Any

from PIL.Image import some_image
from tenon import DType, fresh, is_unknown, ntuple, proved, unknown, unknown_of
from torch import float32
from torch.nn import Module
from torch.utils.data.dataset import some_index

from . import functional as F


class _Transform(Module):
    """Leaves the shape as it is, unless a subclass overrides `_transformed`."""

    def forward(self, *inputs: Any) -> Any:
        if len(inputs) != 1 or (not is_unknown(inputs[0]) and isinstance(inputs[0], (tuple, list, dict))):
            return unknown("transforms several things at once")
        return self._transformed_(inputs[0])

    def _transformed_(self, img: Any) -> Any:
        return img


class ToTensor(_Transform):
    def _transformed_(self, img: Any) -> Any:
        return F.to_tensor(img)


class PILToTensor(_Transform):
    def _transformed_(self, img: Any) -> Any:
        return F.pil_to_tensor(img)


class _Sizing(_Transform):
    """Sets the size or the channels of an image or a tensor alike."""


def _starts_with_image(steps: Any) -> bool:
    """Whether a later step turns an image into a tensor."""
    return any(proved(isinstance(step, (ToTensor, PILToTensor))) for step in steps if not is_unknown(step))


class Compose(_Transform):
    def __init__(self, transforms: Any) -> None:
        self.transforms = transforms

    def forward(self, *inputs: Any) -> Any:
        if len(inputs) != 1:
            for step in self.transforms:
                inputs = step(*inputs)
            return inputs
        img = inputs[0]
        for position, step in enumerate(self.transforms):
            if is_unknown(img) and proved(isinstance(step, _Sizing)) and _starts_with_image(self.transforms[position:]):
                img = some_image()
            img = step(img)
        return img


class RandomApply(_Transform):
    def __init__(self, transforms: Any, p: float = 0.5) -> None:
        self.transforms = transforms
        self.p = p

    def _transformed_(self, img: Any) -> Any:
        applied = Compose(self.transforms)(img)
        return applied if proved(applied is img or self.p >= 1) or unknown_of(bool) else img


class RandomChoice(_Transform):
    def __init__(self, transforms: Any, p: Any = None) -> None:
        self.transforms = transforms

    def _transformed_(self, img: Any) -> Any:
        results = [step(img) for step in self.transforms]
        return results[some_index(len(results))]


class RandomOrder(RandomChoice):
    def _transformed_(self, img: Any) -> Any:
        if all(proved(step(img) is img) for step in self.transforms):
            return img
        return unknown("chooses the order at run time")


class Lambda(_Transform):
    def __init__(self, lambd: Any, *types: Any) -> None:
        self.lambd = lambd
        self._for_all_ = not types

    def forward(self, *inputs: Any) -> Any:
        return self.lambd(inputs[0]) if self._for_all_ and len(inputs) == 1 else unknown("chooses by type at run time")


class ToPILImage(_Transform):
    def _transformed_(self, img: Any) -> Any:
        return F.to_pil_image(img)


class ConvertImageDtype(_Transform):
    def __init__(self, dtype: DType = float32) -> None:
        self.dtype = dtype

    def _transformed_(self, img: Any) -> Any:
        return F.convert_image_dtype(img, self.dtype)


class Normalize(_Transform):
    def __init__(self, mean: Any, std: Any, inplace: bool = False) -> None:
        self.mean = mean
        self.std = std
        self.inplace = inplace

    def _transformed_(self, img: Any) -> Any:
        return F.normalize(img, self.mean, self.std)


class Resize(_Sizing):
    def __init__(self, size: Any, interpolation: Any = None, max_size: Any = None, antialias: Any = True) -> None:
        self.size = size
        self.max_size = max_size

    def _transformed_(self, img: Any) -> Any:
        return F.resize(img, self.size, max_size=self.max_size)


class Pad(_Sizing):
    def __init__(self, padding: Any, fill: Any = 0, padding_mode: Any = "constant") -> None:
        self.padding = padding

    def _transformed_(self, img: Any) -> Any:
        return F.pad(img, self.padding)


class _Crop(_Sizing):
    def __init__(self, size: Any, *_: Any, **__: Any) -> None:
        self.size = ntuple(size, 2)

    def _transformed_(self, img: Any) -> Any:
        return F.center_crop(img, self.size)


class CenterCrop(_Crop):
    pass


class RandomResizedCrop(_Crop):
    pass


class RandomCrop(_Crop):
    def __init__(self, size: Any, padding: Any = None, pad_if_needed: bool = False, *_: Any, **__: Any) -> None:
        _Crop.__init__(self, size)
        self.padding = padding
        self.pad_if_needed = pad_if_needed

    def _transformed_(self, img: Any) -> Any:
        if not proved(not self.pad_if_needed):
            return F.center_crop(img, self.size)
        return F._cut(img if proved(self.padding is None) else F.pad(img, self.padding), self.size)

    @staticmethod
    def get_params(img: Any, output_size: Any) -> tuple[int, ...]:
        return (fresh("top"), fresh("left"), *ntuple(output_size, 2))


class FiveCrop(_Crop):
    def _transformed_(self, img: Any) -> Any:
        return F.five_crop(img, self.size)


class TenCrop(_Crop):
    def _transformed_(self, img: Any) -> Any:
        return F.ten_crop(img, self.size)


class RandomRotation(_Transform):
    def __init__(self, degrees: Any, interpolation: Any = None, expand: bool = False, *_: Any, **__: Any) -> None:
        self.expand = expand

    def _transformed_(self, img: Any) -> Any:
        return F.rotate(img, 0, expand=self.expand)


class Grayscale(_Sizing):
    def __init__(self, num_output_channels: int = 1) -> None:
        self.num_output_channels = num_output_channels

    def _transformed_(self, img: Any) -> Any:
        return F.rgb_to_grayscale(img, self.num_output_channels)


class AugMix(_Transform):
    pass


class AutoAugment(_Transform):
    pass


class ColorJitter(_Transform):
    pass


class ElasticTransform(_Transform):
    pass


class GaussianBlur(_Transform):
    pass


class LinearTransformation(_Transform):
    pass


class RandAugment(_Transform):
    pass


class RandomAdjustSharpness(_Transform):
    pass


class RandomAffine(_Transform):
    pass


class RandomAutocontrast(_Transform):
    pass


class RandomEqualize(_Transform):
    pass


class RandomErasing(_Transform):
    pass


class RandomGrayscale(_Transform):
    pass


class RandomHorizontalFlip(_Transform):
    pass


class RandomInvert(_Transform):
    pass


class RandomPerspective(_Transform):
    pass


class RandomPosterize(_Transform):
    pass


class RandomSolarize(_Transform):
    pass


class RandomVerticalFlip(_Transform):
    pass


class TrivialAugmentWide(_Transform):
    pass

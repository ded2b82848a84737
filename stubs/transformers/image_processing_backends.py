"""Image processors. Those that only resize, crop and normalise are followed."""

from typing import Any

import numpy as np
import torch
from _pretrained.files import read_config
from _pretrained.tokenizers import BatchEncoding
from _rules.partial import Partial
from PIL.Image import Image
from tenon import array, fresh, is_constant, is_unknown, proved, tensor, unknown

# The methods through which a subclass may give other shapes.
_STEPS = (
    "preprocess",
    "_preprocess",
    "_preprocess_image_like_inputs",
    "_prepare_image_like_inputs",
    "process_image",
    "_prepare_images_structure",
    "_standardize_kwargs",
    "rescale_and_normalize",
)
_LOADING = ("cache_dir", "revision", "subfolder", "token", "local_files_only", "use_fast", "backend")


def _is_image(value: Any) -> bool:
    if is_unknown(value):
        return False
    return proved(isinstance(value, Image) or (isinstance(value, (np.ndarray, torch.Tensor)) and value.ndim == 3))


def _extent(size: Any) -> tuple[int, int] | None:
    if is_unknown(size) or not proved(isinstance(size, dict) and "height" in size and "width" in size):
        return None
    return size["height"], size["width"]


class _Size(dict[str, Any]):
    def __getattr__(self, name: str) -> Any:
        return self[name] if name in self else unknown()


class TorchvisionBackend(Partial):
    do_resize = do_center_crop = do_convert_rgb = do_pad = size = crop_size = None
    default_to_square = True

    def __init__(self, **options: Any) -> None:
        for name, value in options.items():
            if value is not None:
                setattr(self, name, value)
        self.size, self.crop_size = self._as_dict_(self.size, self.default_to_square), self._as_dict_(self.crop_size)

    @staticmethod
    def _as_dict_(size: Any, is_square: Any = True) -> Any:
        if is_unknown(size) or not proved(isinstance(size, int)):
            return _Size(size) if proved(isinstance(size, dict)) else None if proved(size is None) else unknown()
        return _Size(height=size, width=size) if is_square else _Size(shortest_edge=size)

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, **options: Any) -> Any:
        saved = read_config(pretrained_model_name_or_path, options, "preprocessor_config.json")
        if saved is None:
            names = ("do_resize", "do_center_crop", "do_convert_rgb", "do_pad", "size", "crop_size")
            saved = {name: unknown("has no configuration to read") for name in names}
        return cls(**{**saved, **{name: value for name, value in options.items() if name not in _LOADING}})

    def _overrides_(self, *names: str) -> bool:
        return any(not proved(getattr(type(self), name, None) is None) for name in names)

    def _plane_(self, option: Any) -> tuple[int, int]:
        extent = None
        if proved(option("do_center_crop")) and not self._overrides_("center_crop"):
            extent = _extent(self._as_dict_(option("crop_size")))
        elif proved(option("do_resize") and not option("do_center_crop")) and not self._overrides_("resize"):
            extent = _extent(self._as_dict_(option("size"), self.default_to_square))
        return (
            extent if extent is not None and proved(not option("do_pad")) else (fresh("height", 1), fresh("width", 1))
        )

    def __call__(self, images: Any, *settings: Any, return_tensors: Any = None, **options: Any) -> Any:
        if (
            settings
            or self._overrides_(*_STEPS)
            or not is_constant(return_tensors)
            or return_tensors not in ("pt", "np")
        ):
            return unknown("prepares images in a way of its own")

        def option(name: str) -> Any:
            return options[name] if name in options else getattr(self, name)

        is_batch = not is_unknown(images) and proved(isinstance(images, (list, tuple)) and len(images) > 0)
        first = images[0] if is_batch else images
        count = (len(images) if is_batch else 1) if _is_image(first) else fresh("images", 1)
        is_colour = proved(option("do_convert_rgb")) or (
            proved(isinstance(first, Image)) and proved(first.mode == "RGB")
        )
        shape = (count, 3 if is_colour else fresh("channels", 1), *self._plane_(option))
        return BatchEncoding(pixel_values=tensor(shape) if return_tensors == "pt" else array(shape))


class PilBackend(TorchvisionBackend):
    pass

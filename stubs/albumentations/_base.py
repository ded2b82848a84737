"""What transforms have in common: they map a dict of an image and its mask to another."""

from typing import Any

from _rules.partial import Partial
from cv2._images import some_channels, some_image
from numpy import ndarray
from tenon import (
    array,
    as_int,
    dtype_name,
    fresh,
    is_constant,
    is_unknown,
    proved,
    unknown,
)


def _is_array(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, ndarray)) and proved(len(value.shape) >= 2)


def _picture(value: Any) -> Any:
    """An image or a mask as an array of height, width and perhaps channels."""
    return value if _is_array(value) else some_image()


def _either(one: Any, other: Any) -> Any:
    """What is known of a value that chance makes `one` or the `other`."""
    if not (_is_array(one) and _is_array(other)):
        return one if proved(one is other) else unknown("applies a transform only some of the time")
    extent = [one.shape[at] if proved(one.shape[at] == other.shape[at]) else fresh(at_least=1) for at in (0, 1)]
    rest = one.shape[2:] if proved(one.shape[2:] == other.shape[2:]) else some_channels()
    return array((*extent, *rest), one.dtype if proved(one.dtype == other.dtype) else None)


class Transform(Partial):
    """By default it keeps the shapes. Its option `p` is the chance that it is applied."""

    # The leading parameters, which may be given by position.
    _leading_: tuple[str, ...] = ()
    _chance_ = 0.5

    def __init__(self, *args: Any, **options: Any) -> None:
        self._options_ = {**dict(zip(self._leading_, args)), **options}
        # The order of the others has changed between versions.
        self._is_plain_ = proved(len(args) <= len(self._leading_)) and is_constant(len(options))

    def _option_(self, name: str, default: Any = None) -> Any:
        options = self._options_
        if is_unknown(options) or not proved(name in options or self._is_plain_):
            return unknown()
        return options.get(name, default)

    def _size_(self, name: str, default: Any = None) -> int:
        value = self._option_(name, default)
        return as_int(value) if is_unknown(value) or proved(isinstance(value, int)) else fresh(name, 1)

    def _is_certain_(self) -> bool:
        chance = self._option_("p", self._chance_)
        return not is_unknown(chance) and proved(chance >= 1)

    def _extent_(self, height: int, width: int) -> tuple[int, int]:
        return height, width

    def _image_(self, x: Any) -> Any:
        return x

    def _mask_(self, x: Any) -> Any:
        return x

    def _apply_(self, image: Any, mask: Any) -> tuple[Any, Any]:
        x = _picture(image)
        extent = self._extent_(x.shape[0], x.shape[1])
        image = self._image_(array((*extent, *x.shape[2:]), x.dtype))
        if proved(mask is None):
            return image, None
        m = _picture(mask)
        # Masks of other dtypes may be converted on their way through OpenCV.
        dtype = m.dtype if dtype_name(m.dtype) in ("uint8", "float32") else None
        extent = extent if proved(m.shape[:2] == x.shape[:2]) else self._extent_(m.shape[0], m.shape[1])
        return image, self._mask_(array((*extent, *m.shape[2:]), dtype))

    def _run_(self, image: Any, mask: Any) -> tuple[Any, Any]:
        if self._is_certain_():
            return self._apply_(image, mask)
        image, mask = _picture(image), None if proved(mask is None) else _picture(mask)
        new_image, new_mask = self._apply_(image, mask)
        return _either(image, new_image), _either(mask, new_mask)

    def __call__(self, *, force_apply: Any = False, **data: Any) -> Any:
        if not is_constant(len(data)) or "image" not in data or not proved(not force_apply):
            return unknown()
        image, mask = self._run_(data["image"], data.get("mask"))
        # Boxes and points may be dropped, and other names may be declared to hold images.
        result = {name: unknown() for name in data}
        result.update({"image": image, "mask": mask} if "mask" in data else {"image": image})
        return result


def _has_rule(transform: Any) -> bool:
    return not is_unknown(transform) and proved(isinstance(transform, Transform))


def _run(transform: Any, image: Any, mask: Any) -> tuple[Any, Any]:
    if _has_rule(transform):
        return transform._run_(image, mask)
    return unknown("is given a transform that has no rule"), None if proved(mask is None) else unknown()


class Compose(Transform):
    _leading_: tuple[str, ...] = ("transforms", "bbox_params", "keypoint_params", "additional_targets", "p")
    _chance_ = 1.0

    def __init__(self, transforms: Any, *args: Any, **options: Any) -> None:
        Transform.__init__(self, None, *args, **options)
        self.transforms = transforms

    def _apply_(self, image: Any, mask: Any) -> tuple[Any, Any]:
        for transform in self.transforms:
            image, mask = _run(transform, image, mask)
        return image, mask


class Sequential(Compose):
    _leading_ = ("transforms", "p")
    _chance_ = 0.5


class OneOf(Sequential):
    def _apply_(self, image: Any, mask: Any) -> tuple[Any, Any]:
        """The one that is picked is applied whatever its own chance."""
        options = self.transforms
        if is_unknown(options) or not (is_constant(len(options)) and options and all(map(_has_rule, options))):
            return _run(unknown(), image, mask)
        image, mask = _picture(image), None if proved(mask is None) else _picture(mask)
        results = [option._apply_(image, mask) for option in options]
        image, mask = results[0]
        for other_image, other_mask in results[1:]:
            image, mask = _either(image, other_image), _either(mask, other_mask)
        return image, mask

"""Operations on an image or a tensor whose last axes are channels, height and width."""

from enum import Enum
from typing import Any

from _rules.axes import require_min_rank
from numpy import ndarray
from PIL.Image import Image, some_image
from tenon import (
    DType,
    Shape,
    as_shape,
    as_tensor,
    dtype_kind,
    dtype_name,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    ntuple,
    prod,
    proved,
    require,
    shape_of,
    tensor,
    with_properties,
)
from torch import Tensor, float32, uint8
from torch._arguments import surely_tensor
from torch._modes import MODES
from torch._promotion import UNKNOWN, require_floats

from ._image import extent, is_image, is_tensor, with_channels, with_extent, with_some_extent


class InterpolationMode(Enum):
    NEAREST = "nearest"
    NEAREST_EXACT = "nearest-exact"
    BILINEAR = "bilinear"
    BICUBIC = "bicubic"
    BOX = "box"
    HAMMING = "hamming"
    LANCZOS = "lanczos"


# The properties of a tensor that is read from an image.
_READ = {"device": "cpu", "requires_grad": False}


def _same(img: Any, *_: Any, **__: Any) -> Any:
    return img


adjust_brightness = _same
adjust_contrast = _same
adjust_gamma = _same
adjust_hue = _same
adjust_saturation = _same
adjust_sharpness = _same
affine = _same
autocontrast = _same
elastic_transform = _same
equalize = _same
erase = _same
gaussian_blur = _same
hflip = _same
invert = _same
perspective = _same
posterize = _same
solarize = _same
vflip = _same


def get_image_num_channels(img: Any) -> int:
    if is_image(img):
        return img._channels
    return prod(img.shape[-3:-2]) if is_tensor(img) else fresh("channels", 1)


def get_dimensions(img: Any) -> list[int]:
    return [get_image_num_channels(img), *extent(img)]


def get_image_size(img: Any) -> list[int]:
    height, width = extent(img)
    return [width, height]


def _channels_first(array: Any) -> Shape:
    shape = array.shape
    require(2 <= len(shape) <= 3, "takes an array of 2 or 3 axes, but {} has shape {}", array, shape)
    return (prod(shape[2:]), shape[0], shape[1])


def pil_to_tensor(pic: Any) -> Any:
    if is_tensor(pic):
        return pic
    if is_image(pic):
        return with_properties(tensor((pic._channels, pic.height, pic.width), pic._dtype), **_READ)
    if not is_unknown(pic) and isinstance(pic, ndarray):
        return tensor(_channels_first(pic), pic.dtype)
    return tensor(fresh_shape(3))


def to_tensor(pic: Any) -> Any:
    if surely_tensor(pic):
        fail("takes a PIL image or an array, but {} is already a tensor", pic, code="invalid-argument")
    result = pil_to_tensor(pic)
    scaled = dtype_name(result.dtype) == "uint8" or (is_image(pic) and dtype_name(result.dtype) == "bool")
    return with_properties(tensor(result.shape, MODES.dtype if scaled else result.dtype), is_contiguous=True, **_READ)


def to_pil_image(pic: Any, mode: Any = None) -> Any:
    if is_image(pic):
        return pic
    if is_tensor(pic):
        require(2 <= len(pic.shape) <= 3, "takes 2 or 3 axes, but {} has shape {}", pic, pic.shape)
    elif not is_unknown(pic) and isinstance(pic, ndarray):
        pic = tensor(_channels_first(pic), pic.dtype)
    else:
        return some_image()
    channels = get_image_num_channels(pic)
    require(channels <= 4, "takes at most 4 channels, but is given {}", channels)
    # Floats are scaled to bytes, but wider integers stay as they are.
    scaled = dtype_kind(pic.dtype) == "float" or dtype_name(pic.dtype) == "uint8" or proved(channels > 1)
    return Image(channels, *extent(pic), uint8 if scaled and proved(mode is None) else UNKNOWN)


def convert_image_dtype(image: Any, dtype: DType = float32) -> Any:
    return image if is_image(image) else tensor(as_tensor(image).shape, dtype)


def _statistics(image: Any, mean: Any, std: Any) -> list[Shape]:
    """The shapes with which a mean and a deviation meet the image. A vector has an entry for each channel."""
    if is_image(image):
        fail("takes a tensor, but is given a PIL image: put `ToTensor` first", code="invalid-argument")
    require_floats(image)
    require_min_rank(image, 3)
    shapes = [shape_of(mean), shape_of(std)]
    return [(*shape, 1, 1) if proved(len(shape) == 1) else () for shape in shapes]


def normalize(tensor: Tensor, mean: Any, std: Any, inplace: Any = False) -> Tensor:
    for shape in _statistics(tensor, mean, std):
        if shape:
            message = "has statistics for {} channels, but {} has shape {}"
            require(shape[0] == 1 or shape[0] == tensor.shape[-3], message, shape[0], tensor, tensor.shape)
    return tensor


def resize(img: Any, size: Any, interpolation: Any = None, max_size: Any = None, antialias: Any = True) -> Any:
    if proved(size is None):
        return with_some_extent(img)
    sizes = as_shape(size)
    if proved(len(sizes) == 2):
        return with_extent(img, sizes[0], sizes[1])
    height, width = extent(img)
    if proved(height == width):
        return with_extent(img, sizes[0], sizes[-1])
    if not (proved(len(sizes) == 1) and is_constant(height) and is_constant(width)):
        return with_some_extent(img)
    short = sizes[0]
    long = short * max(height, width) // min(height, width)
    if max_size is not None and long > max_size:
        short, long = max_size * short // long, max_size
    return with_extent(img, short, long) if height < width else with_extent(img, long, short)


def pad(img: Any, padding: Any, fill: Any = 0, padding_mode: Any = "constant") -> Any:
    amounts = as_shape(padding)
    if not is_constant(len(amounts)):
        return with_some_extent(img)
    require(len(amounts) in (1, 2, 4), "takes 1, 2 or 4 amounts, not {}", amounts, code="invalid-argument")
    left, top, right, bottom = amounts * (4 // len(amounts))
    height, width = extent(img)
    return with_extent(img, height + top + bottom, width + left + right)


def crop(img: Any, top: Any, left: Any, height: int, width: int) -> Any:
    return with_extent(img, height, width)


def center_crop(img: Any, output_size: Any) -> Any:
    return with_extent(img, *ntuple(output_size, 2))


def resized_crop(img: Any, top: Any, left: Any, height: int, width: int, size: Any, *_: Any, **__: Any) -> Any:
    return resize(crop(img, top, left, height, width), size)


def _cut(img: Any, size: Any) -> Any:
    """A crop that must lie within the image."""
    (height, width), wanted = extent(img), ntuple(size, 2)
    if proved(height < wanted[0] or width < wanted[1]):
        fail("cannot cut {} out of an image of {}", wanted, (height, width))
    return center_crop(img, wanted)


def five_crop(img: Any, size: Any) -> Any:
    return (_cut(img, size),) * 5


def ten_crop(img: Any, size: Any, vertical_flip: Any = False) -> Any:
    return (_cut(img, size),) * 10


def rotate(img: Any, angle: Any, interpolation: Any = None, expand: bool = False, *_: Any, **__: Any) -> Any:
    return with_some_extent(img) if expand else img


def rgb_to_grayscale(img: Any, num_output_channels: int = 1) -> Any:
    return with_channels(img, num_output_channels)


to_grayscale = rgb_to_grayscale

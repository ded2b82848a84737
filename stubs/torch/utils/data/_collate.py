"""The default way to make a batch of samples."""

from typing import Any

from numpy import ndarray
from PIL.Image import Image
from tenon import (
    DType,
    Shape,
    dtype_named,
    fail,
    is_unknown,
    passed_on,
    proved,
    repeated,
    tensor,
    unknown,
    unknown_of,
    with_properties,
)

from torch import Tensor
from torch._contents import holds
from torch._gradients import traced_from
from torch._modes import MODES


def _collated(shape: Shape, dtype: DType) -> Tensor:
    return with_properties(tensor(shape, dtype), device=MODES.device, requires_grad=False, batch=shape[0])


def batch_of(sample: Any, size: int) -> Any:
    """The batch of `size` samples that are all like `sample`."""
    if is_unknown(sample):
        return unknown("is given samples of which nothing is known")
    if isinstance(sample, Tensor):
        stacked = with_properties(tensor((size, *sample.shape), sample.dtype), batch=size)
        stacked = passed_on(stacked, sample, "device", "is_contiguous")
        stacked = with_properties(stacked, requires_grad=traced_from(sample, sample.dtype))
        return passed_on(stacked, sample, "contents") if holds(sample, "drawn") else stacked
    if isinstance(sample, ndarray):
        return _collated((size, *sample.shape), sample.dtype)
    if isinstance(sample, (int, float)) and proved(hasattr(sample, "dtype")):
        return _collated((size,), sample.dtype)  # type: ignore[union-attr]
    if isinstance(sample, bool):
        return _collated((size,), dtype_named("bool"))
    if isinstance(sample, int):
        return _collated((size,), dtype_named("int64"))
    if isinstance(sample, float):
        return _collated((size,), dtype_named("float64"))
    if isinstance(sample, str):
        return repeated(size, lambda _: unknown_of(str))
    if isinstance(sample, dict):
        return {key: batch_of(value, size) for key, value in sample.items()}
    if isinstance(sample, (tuple, list)):
        fields = [batch_of(field, size) for field in sample]
        return type(sample)(*fields) if hasattr(sample, "_fields") else fields
    if isinstance(sample, Image):
        fail("cannot make a batch of PIL images: add the transform `ToTensor`", code="invalid-argument")
    return unknown("cannot collate samples of this type")


def default_collate(batch: Any) -> Any:
    return batch_of(batch[0], len(batch))


def default_convert(data: Any) -> Any:
    if is_unknown(data):
        return data
    if isinstance(data, ndarray):
        return tensor(data.shape, data.dtype)
    if isinstance(data, dict):
        return {key: default_convert(value) for key, value in data.items()}
    if isinstance(data, (tuple, list)):
        fields = [default_convert(field) for field in data]
        return type(data)(*fields) if hasattr(data, "_fields") else fields
    return data

"""What the libraries that run a training loop have in common."""

from collections.abc import Iterator
from typing import Any

import torch
from tenon import (
    DType,
    dtype_kind,
    fresh,
    in_scenario,
    is_constant,
    is_unknown,
    proved,
    tensor,
    unknown_of,
)
from torch._gradients import unplaced


def some_device() -> Any:
    return torch.device(unknown_of(str))


def some_tensor(shape: tuple[int, ...], dtype: DType = None) -> Any:
    """A result of which neither the device nor the gradients are known."""
    return unplaced(tensor(shape, dtype))


def process_count(devices: Any = "auto", nodes: Any = 1) -> int:
    """How many processes train. Where the machine settles it, the scenario is that there is one."""
    if is_constant(devices) and isinstance(devices, int) and devices > 0:
        return devices * nodes
    count = in_scenario(1, "one process") if proved(devices == "auto" and nodes == 1) else None
    return count if count is not None and is_constant(count) else fresh("world_size", 1)


def map_tensors(change: Any, value: Any) -> Any:
    """`value`, with `change` applied to each tensor in its tuples, lists and dicts."""
    if is_unknown(value):
        return value
    if isinstance(value, torch.Tensor):
        return change(value)
    if type(value) is dict:
        return {key: map_tensors(change, item) for key, item in value.items()}
    if isinstance(value, dict):
        for key, item in list(value.items()):
            value[key] = map_tensors(change, item)
    elif isinstance(value, (tuple, list)):
        items = [map_tensors(change, item) for item in value]
        if hasattr(value, "_fields"):
            return type(value)(*items)
        return tuple(items) if isinstance(value, tuple) else items
    return value


def placed(batch: Any, device: Any, dtype: DType = None) -> Any:
    """The batch on `device`, with its floats in `dtype` if one is given."""

    def place(each: Any) -> Any:
        converts = dtype is not None and dtype_kind(each.dtype) == "float"
        return (each.to(dtype) if converts else each).to(device)

    return map_tensors(place, batch)


class PlacedLoader:
    """A loader whose batches come on a device."""

    __stable__ = True

    def __init__(self, loader: Any, device: Any) -> None:
        self._loader_ = loader
        self._device_ = device

    def __iter__(self) -> Iterator[Any]:
        return iter([placed(batch, self._device_) for batch in self._loader_])

    def __len__(self) -> int:
        return len(self._loader_)

    dataset = property(lambda self: self._loader_.dataset)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader_, name)


def epochs(count: Any) -> range:
    """The passes of a training loop. One general pass stands for those after the first."""
    return range(count if proved(count in (0, 1)) else fresh("epochs", 1))

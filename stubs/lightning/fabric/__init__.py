"""Fabric, which puts a loop of the user's own on devices."""

from contextlib import nullcontext
from typing import Any

import torch
from _rules.partial import Partial
from _rules.training import PlacedLoader, map_tensors, placed, process_count, some_device, some_tensor
from tenon import dtype_named, fresh, fresh_shape, is_constant, is_unknown, proved, unknown, unknown_of
from torch._inert import nothing
from torch.nn import Module

_TRUE_PRECISIONS = {"64": "float64", "64-true": "float64", "16-true": "float16", "bf16-true": "bfloat16"}


def seed_everything(seed: Any = None, *_: Any, **__: Any) -> int:
    return unknown_of(int)


class Precision:
    """The option `precision`. `dtype` is what weights and inputs are converted to, or `None`."""

    def __init__(self, option: Any) -> None:
        name = str(option) if is_constant(option) else None
        self._is_single = name in ("None", "32", "32-true")
        self.dtype = dtype_named(_TRUE_PRECISIONS[name]) if name in _TRUE_PRECISIONS else None

    def convert(self, model: Any) -> None:
        if self.dtype is not None:
            model.to(self.dtype)

    def context(self) -> Any:
        return nullcontext() if self._is_single else torch.autocast(unknown_of(str))


def _as_tensors(data: Any) -> Any:
    return some_tensor(()) if not is_unknown(data) and isinstance(data, (int, float)) else data


def gathered(data: Any, processes: int) -> Any:
    """`all_gather`, which adds an axis only if there are several processes."""

    def gather(each: Any) -> Any:
        if not is_constant(processes):
            return some_tensor((*fresh_shape(), *each.shape), each.dtype)
        return some_tensor(each.shape if processes == 1 else (processes, *each.shape), each.dtype)

    return map_tensors(gather, _as_tensors(data))


def _no_context(*_: Any, **__: Any) -> Any:
    return nullcontext()


class Fabric(Partial):
    __stable__ = True

    def __init__(self, *, devices: Any = "auto", num_nodes: Any = 1, precision: Any = None, **_: Any) -> None:
        self.device = some_device()
        self.world_size = process_count(devices, num_nodes)
        self.is_global_zero = True if proved(self.world_size == 1) else unknown_of(bool)
        self.global_rank = self.local_rank = 0 if proved(self.world_size == 1) else fresh("rank")
        self._precision_ = Precision(precision)

    def launch(self, function: Any = None, *args: Any, **options: Any) -> Any:
        return None if function is None else function(self, *args, **options)

    def setup(self, module: Any, *optimizers: Any, scheduler: Any = None, **_: Any) -> Any:
        rest = optimizers if scheduler is None else (*optimizers, scheduler)
        module = self.setup_module(module)
        return (module, *rest) if rest else module

    def setup_module(self, module: Any, *_: Any, **__: Any) -> Any:
        if is_unknown(module):
            return module
        dtype = self._precision_.dtype
        if dtype is not None:
            self._precision_.convert(module)
            module.register_forward_pre_hook(lambda _, inputs: placed(inputs, self.device, dtype))
            module.register_forward_hook(lambda _, __, output: placed(output, self.device, torch.float32))
        module.to(self.device)
        module.mark_forward_method = nothing
        return module

    def setup_optimizers(self, *optimizers: Any) -> Any:
        return optimizers[0] if len(optimizers) == 1 else optimizers

    def setup_dataloaders(self, *loaders: Any, move_to_device: bool = True, **_: Any) -> Any:
        ready = [PlacedLoader(each, self.device) if move_to_device else each for each in loaders]
        return ready[0] if len(ready) == 1 else ready

    def to_device(self, obj: Any) -> Any:
        is_module = not is_unknown(obj) and isinstance(obj, Module)
        return obj.to(self.device) if is_module else placed(obj, self.device)

    def backward(self, tensor: Any, *args: Any, model: Any = None, **options: Any) -> None:
        if not is_unknown(tensor):
            tensor.backward(*args, **options)

    def autocast(self) -> Any:
        return self._precision_.context()

    def all_gather(self, data: Any, group: Any = None, sync_grads: Any = False) -> Any:
        return gathered(data, self.world_size)

    def all_reduce(self, data: Any, group: Any = None, reduce_op: Any = None) -> Any:
        return _as_tensors(data)

    def broadcast(self, obj: Any, src: Any = 0) -> Any:
        return obj

    def load(self, *_: Any, **__: Any) -> Any:
        return unknown("reads it at run time")

    seed_everything = staticmethod(seed_everything)
    rank_zero_first = no_backward_sync = init_module = init_tensor = sharded_model = _no_context
    print = barrier = log = log_dict = save = load_raw = clip_gradients = nothing

"""The accelerator. What it prepares keeps its shapes."""

from contextlib import nullcontext
from typing import Any

import torch
from _rules.partial import Partial
from _rules.training import PlacedLoader, map_tensors, process_count, some_device, some_tensor
from tenon import assume, fresh, is_unknown, proved, unknown, unknown_of
from torch._inert import nothing
from torch._precision import may_mix_precisions
from torch.nn import Module
from torch.utils.data import DataLoader

from .utils import skip_first_batches


def _no_context(*_: Any, **__: Any) -> Any:
    return nullcontext()


class Accelerator(Partial):
    __stable__ = True

    def __init__(self, *_: Any, gradient_accumulation_steps: Any = 1, **__: Any) -> None:
        self.device = some_device()
        self.num_processes = process_count()
        is_alone = proved(self.num_processes == 1)
        self.is_main_process = self.is_local_main_process = True if is_alone else unknown_of(bool)
        self.process_index = self.local_process_index = 0 if is_alone else fresh("rank")
        self.gradient_accumulation_steps = gradient_accumulation_steps

    @property
    def sync_gradients(self) -> bool:
        return unknown_of(bool)

    def prepare(self, *args: Any, device_placement: Any = None) -> Any:
        ready = tuple([self.prepare_model(each) for each in args])
        return ready[0] if len(ready) == 1 else ready

    def prepare_model(self, model: Any, *_: Any, **__: Any) -> Any:
        if is_unknown(model):
            return model
        if isinstance(model, DataLoader):
            return PlacedLoader(model, self.device)
        if isinstance(model, Module):
            model.to(self.device)
            may_mix_precisions()
        return model

    prepare_data_loader = prepare_optimizer = prepare_scheduler = prepare_model

    def unwrap_model(self, model: Any, *_: Any, **__: Any) -> Any:
        return model

    def backward(self, loss: Any, **options: Any) -> None:
        if not is_unknown(loss):
            loss.backward(**options)

    def gather(self, tensors: Any) -> Any:
        def gather(each: Any) -> Any:
            if proved(self.num_processes == 1):
                return each
            return some_tensor((self.num_processes * (each.shape[0] if each.ndim else 1), *each.shape[1:]), each.dtype)

        return map_tensors(gather, tensors)

    def gather_for_metrics(self, input_data: Any, use_gather_object: Any = False) -> Any:
        def without_repeats(each: Any) -> Any:
            samples = fresh("samples", 1)
            assume(samples <= each.shape[0])
            return some_tensor((samples, *each.shape[1:]), each.dtype)

        if proved(self.num_processes == 1):
            return input_data
        return unknown() if use_gather_object else map_tensors(without_repeats, self.gather(input_data))

    def pad_across_processes(self, tensor: Any, *_: Any, **__: Any) -> Any:
        return tensor if proved(self.num_processes == 1) else unknown("depends on the other processes")

    def reduce(self, tensor: Any, *_: Any, **__: Any) -> Any:
        return tensor

    def split_between_processes(self, inputs: Any, apply_padding: Any = False) -> Any:
        return nullcontext(inputs if proved(self.num_processes == 1) else unknown("depends on the other processes"))

    def autocast(self, *_: Any, **__: Any) -> Any:
        return torch.autocast(unknown_of(str))

    def clip_grad_norm_(self, *_: Any, **__: Any) -> Any:
        return some_tensor(())

    def on_main_process(self, function: Any) -> Any:
        return function

    on_local_main_process = on_main_process
    skip_first_batches = staticmethod(skip_first_batches)
    accumulate = no_sync = main_process_first = local_main_process_first = _no_context
    print = log = save = save_model = save_state = load_state = init_trackers = end_training = nothing
    wait_for_everyone = clip_grad_value_ = register_for_checkpointing = nothing

"""A model with its steps. The trainer calls only the hooks that a subclass defines."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from _rules.training import map_tensors, placed, some_device
from tenon import dtype_named, fail, fresh, is_unknown, proved, unknown
from torch import Tensor, nn
from torch._inert import nothing

from ...fabric import gathered
from ._hyperparameters import HyperparametersMixin


def _of_trainer(name: str, otherwise: Callable[[], Any]) -> Any:
    return property(lambda self: otherwise() if self._trainer_ is None else getattr(self._trainer_, name))


class LightningModule(HyperparametersMixin, nn.Module):
    _trainer_: Any = None
    automatic_optimization = True
    example_input_array: Any = None

    current_epoch = _of_trainer("current_epoch", fresh)
    global_step = _of_trainer("global_step", fresh)
    global_rank = _of_trainer("global_rank", fresh)
    local_rank = _of_trainer("local_rank", fresh)
    device = _of_trainer("_device_", some_device)
    logger = loggers = on_gpu = property(lambda self: unknown())

    @property
    def trainer(self) -> Any:
        return unknown() if self._trainer_ is None else self._trainer_

    @property
    def dtype(self) -> Any:
        return dtype_named(None)

    def optimizers(self, use_pl_optimizer: Any = True) -> Any:
        optimizers = unknown() if self._trainer_ is None else self._trainer_.optimizers
        return optimizers[0] if not is_unknown(optimizers) and proved(len(optimizers) == 1) else optimizers

    def lr_schedulers(self) -> Any:
        return unknown()

    def predict_step(self, batch: Any, *_: Any, **__: Any) -> Any:
        return self(batch)

    def transfer_batch_to_device(self, batch: Any, device: Any, dataloader_idx: Any = 0) -> Any:
        return placed(batch, device)

    def all_gather(self, data: Any, group: Any = None, sync_grads: Any = False) -> Any:
        if self._trainer_ is None:
            return map_tensors(lambda _: unknown("depends on the number of processes"), data)
        return gathered(data, self._trainer_.world_size)

    def manual_backward(self, loss: Any, *args: Any, **options: Any) -> None:
        if not is_unknown(loss):
            loss.backward(*args, **options)

    def toggled_optimizer(self, optimizer: Any) -> Any:
        return nullcontext()

    def freeze(self) -> None:
        self.eval()

    def unfreeze(self) -> None:
        self.train()

    def log(self, name: Any, value: Any, *_: Any, **__: Any) -> None:
        is_tensor = not is_unknown(value) and proved(isinstance(value, Tensor))
        if is_tensor and proved(self._trainer_ is not None and value.numel() != 1):
            fail("logs one number, but {} has shape {}", value, value.shape)

    log_dict = print = clip_gradients = toggle_optimizer = untoggle_optimizer = nothing
    setup = teardown = prepare_data = to_onnx = nothing

"""The loops that bring batches to a module's steps."""

from typing import Any

from _rules.partial import Partial, some_dict
from _rules.training import epochs, placed, process_count, some_device
from tenon import fresh, is_unknown, proved, unknown, unknown_of
from torch import Tensor, no_grad
from torch._inert import nothing

from ...fabric import Precision
from ..core import LightningDataModule
from ._hooks import call_hook, has_hook, parameters_of
from ._loaders import batches_of, flattened

# For each loop, the word in the names of its loader and its limit.
_SHORT = {"train": "train", "validation": "val", "test": "test", "predict": "predict"}


def _optimizers(configured: Any) -> Any:
    """The optimizers among what `configure_optimizers` gave."""
    if is_unknown(configured):
        return configured
    if isinstance(configured, dict):
        return [configured["optimizer"]]
    if not isinstance(configured, (list, tuple)):
        return [] if configured is None else [configured]
    if any(is_unknown(each) for each in configured):
        return unknown()
    if len(configured) == 2 and isinstance(configured[0], list):
        return configured[0]
    return [each["optimizer"] if isinstance(each, dict) else each for each in configured]


def _backward(output: Any) -> None:
    """A training step gives its loss, alone or in a dict."""
    loss = output.get("loss") if not is_unknown(output) and isinstance(output, dict) else output
    if not is_unknown(loss) and isinstance(loss, Tensor):
        loss.backward()


class Trainer(Partial):
    model: Any = None
    lightning_module: Any = None
    datamodule: Any = None

    def __init__(
        self,
        *_: Any,
        callbacks: Any = None,
        max_epochs: Any = None,
        max_steps: Any = -1,
        fast_dev_run: Any = False,
        devices: Any = "auto",
        num_nodes: Any = 1,
        precision: Any = None,
        **options: Any,
    ) -> None:
        several = not is_unknown(callbacks) and isinstance(callbacks, (list, tuple))
        self.callbacks = list(callbacks) if several else [] if proved(callbacks is None) else [callbacks]
        self.max_epochs = 1000 if max_epochs is None else max_epochs
        self.max_steps = max_steps
        self.world_size = process_count(devices, num_nodes)
        self.is_global_zero = True if proved(self.world_size == 1) else unknown_of(bool)
        self.global_rank = self.local_rank = 0 if proved(self.world_size == 1) else fresh("rank")
        self.optimizers = unknown()
        self._device_ = some_device()
        self._precision_ = Precision(precision)
        self._limits_ = {short: options.get(f"limit_{short}_batches") for short in _SHORT.values()}
        if not proved(fast_dev_run == 0):
            self._limits_ = {short: int(fast_dev_run) for short in _SHORT.values()}
        elif not proved(max_steps == -1) and self._limits_["train"] is None:
            self._limits_["train"] = max_steps * options.get("accumulate_grad_batches", 1)

    @classmethod
    def from_argparse_args(cls, args: Any, **options: Any) -> Any:
        return cls(**{**vars(args), **options})

    @staticmethod
    def add_argparse_args(parser: Any, **_: Any) -> Any:
        return parser

    current_epoch = global_step = estimated_stepping_batches = property(lambda self: fresh())
    callback_metrics = logged_metrics = property(lambda self: some_dict())
    save_checkpoint = print = nothing

    def fit(
        self,
        model: Any,
        train_dataloaders: Any = None,
        val_dataloaders: Any = None,
        datamodule: Any = None,
        *_: Any,
        train_dataloader: Any = None,
        **__: Any,
    ) -> None:
        if is_unknown(model):
            return
        given = train_dataloaders if proved(train_dataloader is None) else train_dataloader
        training = self._start_(model, "fit", given, datamodule)
        self.optimizers = _optimizers(call_hook(model, "configure_optimizers"))
        self._notify_("on_fit_start")
        training = self._loaders_("train", training)
        validating = self._loaders_("validation", val_dataloaders) if has_hook(model, "validation_step") else None
        self._notify_("on_train_start")
        for _epoch in epochs(self.max_epochs):
            self._notify_("on_train_epoch_start")
            outputs = self._pass_("train", training, ())
            if not proved(validating is None):
                self._evaluate_("validation", validating)
            call_hook(model, "training_epoch_end", outputs)
            self._notify_("on_train_epoch_end")
        self._notify_("on_train_end")
        self._notify_("on_fit_end")

    def validate(
        self, model: Any = None, dataloaders: Any = None, *_: Any, datamodule: Any = None, **__: Any
    ) -> list[Any]:
        self._run_("validate", "validation", model, dataloaders, datamodule)
        return unknown()

    def test(self, model: Any = None, dataloaders: Any = None, *_: Any, datamodule: Any = None, **__: Any) -> list[Any]:
        self._run_("test", "test", model, dataloaders, datamodule)
        return unknown()

    def predict(self, model: Any = None, dataloaders: Any = None, datamodule: Any = None, *_: Any, **__: Any) -> Any:
        return self._run_("predict", "predict", model, dataloaders, datamodule)

    def _run_(self, stage: str, loop: str, model: Any, loaders: Any, datamodule: Any) -> Any:
        model = self.model if proved(model is None) else model
        if is_unknown(model) or model is None:
            return unknown("is given a model that is not known")
        return self._evaluate_(loop, self._loaders_(loop, self._start_(model, stage, loaders, datamodule)))

    def _start_(self, model: Any, stage: str, loaders: Any, datamodule: Any) -> Any:
        """Runs the hooks that prepare a stage. Gives `loaders`, unless a data module came in their place."""
        if not is_unknown(loaders) and isinstance(loaders, LightningDataModule):
            loaders, datamodule = None, loaders
        self.model = self.lightning_module = model
        model._trainer_ = self
        if not proved(datamodule is None):
            self.datamodule = datamodule
            datamodule.trainer = self
        for owner in (self.datamodule, model):
            call_hook(owner, "prepare_data")
        call_hook(self.datamodule, "setup", stage)
        self._notify_("setup", stage)
        call_hook(model, "configure_model")
        self._precision_.convert(model.to(self._device_))
        return loaders

    def _loaders_(self, loop: str, given: Any) -> Any:
        if not proved(given is None):
            return given
        if is_unknown(self.datamodule):
            return unknown("is given a data module that is not known")
        name = f"{_SHORT[loop]}_dataloader"
        return call_hook(self.datamodule if has_hook(self.datamodule, name) else self.model, name)

    def _notify_(self, hook: str, *arguments: Any) -> None:
        for callback in self.callbacks:
            call_hook(callback, hook, self, self.model, *arguments)
        call_hook(self.model, hook, *arguments)

    @no_grad()
    def _evaluate_(self, loop: str, loaders: Any) -> Any:
        if proved(loaders is None or self._limits_[_SHORT[loop]] == 0):
            return unknown()
        was_training = self.model.training
        self.model.eval()
        self._notify_(f"on_{loop}_start")
        self._notify_(f"on_{loop}_epoch_start")
        each = flattened(loaders)
        if proved(len(each) == 1):
            outputs = self._pass_(loop, each[0], ())
        else:
            outputs = [self._pass_(loop, loader, (position,)) for position, loader in enumerate(each)]
        call_hook(self.model, f"{loop}_epoch_end", outputs)
        self._notify_(f"on_{loop}_epoch_end")
        self._notify_(f"on_{loop}_end")
        self.model.train(was_training)
        return outputs

    def _pass_(self, loop: str, loaders: Any, position: tuple[int, ...]) -> list[Any]:
        """What the step gives for each batch. `position` holds the index of the loader, if there are several."""
        if proved(loaders is None):
            return unknown()
        batches = batches_of(loaders, self._limits_[_SHORT[loop]])
        return [self._step_(loop, batch, index, position) for index, batch in enumerate(batches)]

    def _step_(self, loop: str, batch: Any, index: int, position: tuple[int, ...]) -> Any:
        batch = self._transfer_(batch, position[0] if position else 0)
        self._notify_(f"on_{loop}_batch_start", batch, index, *position)
        with self._precision_.context():
            if loop == "train":
                output = self._train_(batch, index)
            else:
                output = call_hook(self.model, f"{loop}_step", batch, index, *position)
        is_loss = loop == "train" and self.model.automatic_optimization
        if is_loss and not has_hook(self.model, "backward"):
            _backward(output)
        shown = unknown() if is_loss else output
        self._notify_(f"on_{loop}_batch_end", shown, batch, index, *position)
        return shown

    def _train_(self, batch: Any, index: int) -> Any:
        model = self.model
        parameters = parameters_of(model.training_step) if has_hook(model, "training_step") else None
        # Before 2.0, the step ran once for each optimizer.
        if parameters is not None and any(each.name == "optimizer_idx" for each in parameters):
            for which in range(len(self.optimizers)):
                _backward(model.training_step(batch, index, which))
            return unknown()
        return call_hook(model, "training_step", batch, index)

    def _transfer_(self, batch: Any, position: int) -> Any:
        batch = self._change_batch_("on_before_batch_transfer", batch, position)
        batch = placed(batch, self._device_, self._precision_.dtype) if self._precision_.dtype is not None else batch
        batch = self._change_batch_("transfer_batch_to_device", batch, self._device_, position)
        return self._change_batch_("on_after_batch_transfer", batch, position)

    def _change_batch_(self, hook: str, batch: Any, *arguments: Any) -> Any:
        owner = self.datamodule if has_hook(self.datamodule, hook) else self.model
        return call_hook(owner, hook, batch, *arguments, otherwise=batch)

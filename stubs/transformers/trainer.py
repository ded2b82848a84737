"""The loops that bring collated batches to a model, in one process."""

import inspect
from typing import Any

from _rules.partial import Partial
from _rules.training import placed, some_device
from tenon import fresh, is_constant, is_unknown, proved, repeated, unknown
from torch import no_grad
from torch._inert import nothing
from torch._precision import may_mix_precisions
from torch.utils.data import DataLoader
from torch.utils.data.dataset import some_index

from .data.data_collator import DataCollatorWithPadding, default_data_collator
from .training_args import TrainingArguments


def _batches(loader: Any) -> list[Any]:
    batches = list(loader)
    if is_constant(len(batches)):
        return batches
    return repeated(fresh("batches", 1), lambda _: batches[some_index(len(batches))])


class Trainer(Partial):
    def __init__(
        self,
        model: Any = None,
        args: Any = None,
        data_collator: Any = None,
        train_dataset: Any = None,
        eval_dataset: Any = None,
        processing_class: Any = None,
        model_init: Any = None,
        compute_loss_func: Any = None,
        *_: Any,
        tokenizer: Any = None,
        **__: Any,
    ) -> None:
        if proved(model is None):
            signature = inspect.signature(model_init)
            model = model_init() if not is_unknown(signature) and not signature.parameters else model_init(None)
        self.model = self.model_wrapped = model
        self.args = TrainingArguments() if proved(args is None) else args
        self.train_dataset = train_dataset
        self.eval_dataset = eval_dataset
        self.processing_class = self.tokenizer = tokenizer if proved(processing_class is None) else processing_class
        self.compute_loss_func = compute_loss_func
        if proved(data_collator is None):
            is_plain = proved(self.tokenizer is None)
            data_collator = default_data_collator if is_plain else DataCollatorWithPadding(self.tokenizer)
        self.data_collator = data_collator
        self._device_ = some_device()
        may_mix_precisions()
        if not is_unknown(model):
            model.to(self._device_)

    def _columns_used_(self, sample: Any) -> Any:
        """The sample without the columns that the model's `forward` does not name."""
        if is_unknown(sample) or not isinstance(sample, dict) or proved(not self.args.remove_unused_columns):
            return sample
        signature = unknown() if is_unknown(self.model) else inspect.signature(self.model.forward)
        if is_unknown(signature) or not proved(self.args.remove_unused_columns):
            return unknown("keeps the columns that the model names")
        used = [*signature.parameters, "label", "label_ids", *(vars(self.args).get("label_names") or [])]
        return {name: value for name, value in sample.items() if name in used}

    def _loader_(self, dataset: Any, batch_size: int) -> Any:
        def collate(samples: Any) -> Any:
            return self.data_collator([self._columns_used_(sample) for sample in samples])

        return DataLoader(dataset, batch_size, collate_fn=collate, drop_last=self.args.dataloader_drop_last)

    def get_train_dataloader(self) -> Any:
        return self._loader_(self.train_dataset, self.args.per_device_train_batch_size)

    def get_eval_dataloader(self, eval_dataset: Any = None) -> Any:
        return self.get_test_dataloader(self.eval_dataset if proved(eval_dataset is None) else eval_dataset)

    def get_test_dataloader(self, test_dataset: Any) -> Any:
        return self._loader_(test_dataset, self.args.per_device_eval_batch_size)

    def _prepare_inputs(self, inputs: Any) -> Any:
        return placed(inputs, self._device_)

    def compute_loss(self, model: Any, inputs: Any, return_outputs: Any = False, num_items_in_batch: Any = None) -> Any:
        # The loss is then computed outside the model.
        is_apart = not proved(self.compute_loss_func is None and self.args.label_smoothing_factor == 0)
        labels = inputs.pop("labels", None) if is_apart else None
        outputs = model(**inputs)
        if not proved(self.compute_loss_func is None):
            loss = self.compute_loss_func(outputs, labels, num_items_in_batch=unknown())
        elif is_apart or is_unknown(outputs):
            loss = unknown()
        else:
            loss = outputs.get("loss", unknown()) if isinstance(outputs, dict) else outputs[0]
        return (loss, outputs) if return_outputs else loss

    def training_step(self, model: Any, inputs: Any, num_items_in_batch: Any = None) -> Any:
        return self.compute_loss(model, self._prepare_inputs(inputs))

    def train(self, *_: Any, **__: Any) -> Any:
        if is_unknown(self.model):
            return unknown()
        self.model.train()
        batches, steps = _batches(self.get_train_dataloader()), self.args.max_steps
        if is_constant(steps) and steps > 0 and is_constant(len(batches)):
            batches = batches[: steps * self.args.gradient_accumulation_steps]
        for inputs in batches:
            self.training_step(self.model, inputs)
        return unknown()

    @no_grad()
    def _predict_(self, loader: Any) -> Any:
        if is_unknown(self.model):
            return unknown()
        self.model.eval()
        for inputs in _batches(loader):
            self.prediction_step(self.model, inputs, False)
        return unknown()

    def prediction_step(self, model: Any, inputs: Any, prediction_loss_only: Any, ignore_keys: Any = None) -> Any:
        inputs = self._prepare_inputs(inputs)
        if not is_unknown(inputs) and proved("labels" in inputs):
            self.compute_loss(model, inputs, return_outputs=True)
        elif not is_unknown(inputs) and proved(not any("label" in name for name in inputs)):
            model(**inputs)
        return unknown(), unknown(), unknown()

    def evaluate(self, eval_dataset: Any = None, *_: Any, **__: Any) -> Any:
        dataset = self.eval_dataset if proved(eval_dataset is None) else eval_dataset
        if not is_unknown(dataset) and isinstance(dataset, dict):
            for each in dataset.values():
                self.evaluate(each)
            return unknown()
        return self._predict_(self.get_eval_dataloader(dataset))

    def predict(self, test_dataset: Any, *_: Any, **__: Any) -> Any:
        return self._predict_(self.get_test_dataloader(test_dataset))

    save_model = save_state = save_metrics = log = log_metrics = push_to_hub = add_callback = nothing

"""The trainer's options. Those that are not given and do not bear on shapes are unknown."""

from dataclasses import dataclass
from typing import Any

from _rules.partial import Partial
from _rules.training import some_device


@dataclass(init=False)
class TrainingArguments(Partial):
    output_dir: Any = None
    per_device_train_batch_size: int = 8
    per_device_eval_batch_size: int = 8
    gradient_accumulation_steps: int = 1
    max_steps: int = -1
    dataloader_drop_last: bool = False
    remove_unused_columns: bool = True
    label_smoothing_factor: float = 0.0

    def __init__(self, output_dir: Any = None, **options: Any) -> None:
        self.output_dir = output_dir
        for name, value in options.items():
            setattr(self, name, value)

    def __post_init__(self) -> None:
        pass

    device = property(lambda self: some_device())
    train_batch_size = property(lambda self: self.per_device_train_batch_size)
    eval_batch_size = property(lambda self: self.per_device_eval_batch_size)

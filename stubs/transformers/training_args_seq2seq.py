"""The options of the trainer for models that generate."""

from .training_args import TrainingArguments


class Seq2SeqTrainingArguments(TrainingArguments): ...

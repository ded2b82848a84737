"""The trainer for models that generate."""

from .trainer import Trainer


class Seq2SeqTrainer(Trainer): ...

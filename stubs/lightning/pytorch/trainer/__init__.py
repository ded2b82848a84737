"""The trainer."""

from .trainer import Trainer

"""The trainer and its modules."""

from ..fabric import seed_everything
from . import callbacks, core, trainer, utilities
from .callbacks import Callback
from .core import LightningDataModule, LightningModule
from .trainer import Trainer

"""Lightning. Its callbacks, loggers and strategies leave shapes alone, and have no stubs."""

from . import fabric, pytorch
from .fabric import Fabric, seed_everything
from .pytorch import Callback, LightningDataModule, LightningModule, Trainer

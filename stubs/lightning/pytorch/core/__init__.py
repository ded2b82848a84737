"""What users extend."""

from .datamodule import LightningDataModule
from .module import LightningModule

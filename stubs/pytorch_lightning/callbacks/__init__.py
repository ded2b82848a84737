"""The same as `lightning.pytorch.callbacks`."""

from lightning.pytorch.callbacks import *

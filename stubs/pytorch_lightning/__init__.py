"""The same as `lightning.pytorch`."""

from lightning.pytorch import *

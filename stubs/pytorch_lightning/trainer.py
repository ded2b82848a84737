"""The same as `lightning.pytorch.trainer`."""

from lightning.pytorch.trainer import *  # noqa: F403

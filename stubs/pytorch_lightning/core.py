"""The same as `lightning.pytorch.core`."""

from lightning.pytorch.core import *  # noqa: F403

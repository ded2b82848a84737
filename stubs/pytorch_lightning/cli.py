"""The same as `lightning.pytorch.cli`."""

from lightning.pytorch.cli import *  # noqa: F403

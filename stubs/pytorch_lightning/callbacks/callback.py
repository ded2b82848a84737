"""The same as `lightning.pytorch.callbacks.callback`."""

from lightning.pytorch.callbacks.callback import *  # noqa: F403

"""Data loading, checkpointing and other tools."""

from . import checkpoint, data, hooks

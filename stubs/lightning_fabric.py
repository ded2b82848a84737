"""The same as `lightning.fabric`."""

from lightning.fabric import *  # noqa: F403

"""Activations."""

from .._activations import *  # noqa: F403

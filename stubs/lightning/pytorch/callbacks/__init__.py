"""Callbacks."""

from .callback import Callback

"""Helpers for training loops."""

from . import common_utils, train_state

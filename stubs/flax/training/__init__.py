"""Helpers for training loops."""

from . import checkpoints, common_utils, train_state

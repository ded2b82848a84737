"""The same as in Gymnasium."""

from gymnasium.core import *  # noqa: F403

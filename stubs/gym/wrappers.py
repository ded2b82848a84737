"""The same as in Gymnasium."""

from gymnasium.wrappers import *  # noqa: F403

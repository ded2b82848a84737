"""The same as in Gymnasium."""

from gymnasium.utils import *  # noqa: F403

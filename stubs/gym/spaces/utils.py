"""The same as in Gymnasium."""

from gymnasium.spaces.utils import *  # noqa: F403

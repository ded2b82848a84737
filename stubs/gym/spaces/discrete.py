"""The same as in Gymnasium."""

from gymnasium.spaces.discrete import *  # noqa: F403

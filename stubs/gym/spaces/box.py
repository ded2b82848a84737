"""The same as in Gymnasium."""

from gymnasium.spaces.box import *  # noqa: F403

"""The same as in Gymnasium."""

from gymnasium.spaces.dict import *  # noqa: F403

"""The same as in Gymnasium."""

from gymnasium.spaces import *

"""Keeping the returns of episodes."""

from gymnasium import Wrapper


class Monitor(Wrapper): ...

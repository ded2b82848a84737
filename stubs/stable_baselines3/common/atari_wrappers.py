"""The usual preprocessing of Atari games."""

from typing import Any

import numpy as np
from gymnasium import ObservationWrapper, Wrapper
from gymnasium.spaces import Box
from tenon import array


class StickyActionEnv(Wrapper): ...


class NoopResetEnv(Wrapper): ...


class FireResetEnv(Wrapper): ...


class EpisodicLifeEnv(Wrapper): ...


class MaxAndSkipEnv(Wrapper): ...


class ClipRewardEnv(Wrapper): ...


class WarpFrame(ObservationWrapper):
    def __init__(self, env: Any, width: int = 84, height: int = 84) -> None:
        self.env = env
        self.width = width
        self.height = height
        self.observation_space = Box(0, 255, (height, width, 1), np.uint8)

    def observation(self, observation: Any) -> Any:
        return array((self.height, self.width, 1), np.dtype(np.uint8))


class AtariWrapper(Wrapper):
    def __init__(
        self, env: Any, noop_max: Any = 30, frame_skip: Any = 4, screen_size: int = 84, *_: Any, **__: Any
    ) -> None:
        self.env = WarpFrame(env, screen_size, screen_size)

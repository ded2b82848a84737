"""Wrappers that leave observations as they are."""

from typing import Any

from tenon import is_unknown, unknown_of

from ..core import ActionWrapper, RewardWrapper, Wrapper
from ..spaces import Box


class TimeLimit(Wrapper):
    def __init__(self, env: Any, max_episode_steps: Any = None, **_: Any) -> None:
        self.env = env
        self._max_episode_steps = unknown_of(int) if max_episode_steps is None else max_episode_steps


class RecordEpisodeStatistics(Wrapper): ...


class RecordVideo(Wrapper): ...


class Autoreset(Wrapper): ...


class OrderEnforcing(Wrapper): ...


class PassiveEnvChecker(Wrapper): ...


class HumanRendering(Wrapper): ...


class StickyAction(Wrapper): ...


class RepeatAction(Wrapper): ...


class MaxAndSkipObservation(Wrapper): ...


class DelayObservation(Wrapper): ...


class NormalizeReward(Wrapper): ...


class ClipReward(Wrapper): ...


class TransformReward(RewardWrapper):
    def __init__(self, env: Any, func: Any = None, f: Any = None) -> None:
        self.env = env
        self.func = f if func is None else func

    def reward(self, reward: Any) -> Any:
        return self.func(reward)


class TransformAction(ActionWrapper):
    def __init__(self, env: Any, func: Any, action_space: Any) -> None:
        self.env = env
        self.func = func
        if action_space is not None:
            self.action_space = action_space

    def action(self, action: Any) -> Any:
        return self.func(action)


class ClipAction(ActionWrapper):
    def action(self, action: Any) -> Any:
        # The bounds are broadcast with the action.
        space = self.env.action_space
        return space.sample() if not is_unknown(space) and isinstance(space, Box) else action


class RescaleAction(ClipAction): ...


AutoResetWrapper = Autoreset

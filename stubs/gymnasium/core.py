"""The bases of environments and wrappers. They also serve `gym`, whose old `reset` and `step` give less."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from _rules.partial import perhaps_missing
from tenon import is_unknown, proved, unknown
from torch._inert import nothing

ObsType = TypeVar("ObsType")
ActType = TypeVar("ActType")


def with_observation(change: Callable[[Any], Any], start: Any) -> Any:
    """What `reset` gave, with another observation."""
    if is_unknown(start):
        return start
    if isinstance(start, tuple) and len(start) == 2 and (is_unknown(start[1]) or isinstance(start[1], dict)):
        return change(start[0]), start[1]
    return change(start)


def of_inner(name: str) -> Any:
    """An attribute that a wrapper takes from its environment, unless it sets its own."""
    return property(lambda self: getattr(self.env, name))


class Env(Generic[ObsType, ActType]):
    __stable__ = True
    observation_space: Any
    action_space: Any
    metadata: Any = {"render_modes": []}
    render_mode: Any = None
    spec: Any = None

    def reset(self, *, seed: Any = None, options: Any = None) -> Any:
        pass

    def step(self, action: Any) -> Any:
        return unknown("is left to subclasses")

    def render(self, *_: Any, **__: Any) -> Any:
        return unknown("draws at run time")

    close = seed = nothing

    @property
    def unwrapped(self) -> Any:
        return self

    @property
    def np_random(self) -> Any:
        return np.random.default_rng()

    @np_random.setter
    def np_random(self, generator: Any) -> None:
        pass

    def get_wrapper_attr(self, name: str) -> Any:
        return getattr(self, name)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: Any) -> None:
        pass


class Wrapper(Env[Any, Any]):
    def __init__(self, env: Any, *_: Any, **__: Any) -> None:
        self.env = env

    def __getattr__(self, name: str) -> Any:
        if name == "env":
            raise AttributeError(name)
        # Gymnasium 1.0 stopped passing other attributes on.
        perhaps_missing(name)
        return getattr(self.env, name)

    observation_space = of_inner("observation_space")
    action_space = of_inner("action_space")
    unwrapped = of_inner("unwrapped")
    spec = of_inner("spec")
    render_mode = of_inner("render_mode")

    def reset(self, **options: Any) -> Any:
        return self.env.reset(**options)

    def step(self, action: Any) -> Any:
        return self.env.step(action)

    def render(self, *args: Any, **options: Any) -> Any:
        return self.env.render(*args, **options)


class ObservationWrapper(Wrapper):
    def observation(self, observation: Any) -> Any:
        return unknown("is left to subclasses")

    def reset(self, **options: Any) -> Any:
        return with_observation(self.observation, self.env.reset(**options))

    def step(self, action: Any) -> Any:
        outcome = self.env.step(action)
        return outcome if is_unknown(outcome) else (self.observation(outcome[0]), *outcome[1:])


class RewardWrapper(Wrapper):
    def reward(self, reward: Any) -> Any:
        return unknown("is left to subclasses")

    def step(self, action: Any) -> Any:
        outcome = self.env.step(action)
        return outcome if is_unknown(outcome) else (outcome[0], self.reward(outcome[1]), *outcome[2:])


class ActionWrapper(Wrapper):
    def action(self, action: Any) -> Any:
        return unknown("is left to subclasses")

    def step(self, action: Any) -> Any:
        return self.env.step(self.action(action))


def is_array(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, np.ndarray))

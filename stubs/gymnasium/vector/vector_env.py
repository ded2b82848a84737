"""Vector environments. The first environment stands for all."""

from typing import Any

import numpy as np
from _rules.partial import Partial, perhaps_missing, some_dict
from tenon import array, dtype_named, fail, is_unknown, proved, unknown
from torch._inert import nothing

from ..core import is_array, of_inner, with_observation
from .utils import batch_space


class VectorEnv(Partial):
    __stable__ = True
    num_envs: int
    close = seed = nothing

    @property
    def unwrapped(self) -> Any:
        return self


class SyncVectorEnv(VectorEnv):
    _has_plain_rewards_ = True

    def __init__(self, env_fns: Any, *_: Any, **__: Any) -> None:
        self.envs = [make() for make in env_fns]
        self.num_envs = len(self.envs)
        self._first_ = self.envs[0]
        self.single_observation_space = self._first_.observation_space
        self.single_action_space = self._first_.action_space
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)

    def _observe_(self) -> Any:
        """Observations are copied into arrays that are made from the space."""
        return self.observation_space if is_unknown(self.observation_space) else self.observation_space.sample()

    def reset(self, *_: Any, **__: Any) -> Any:
        self._first_.reset()
        return self._observe_(), some_dict()

    def step(self, actions: Any) -> Any:
        count = self.num_envs
        if is_array(actions) and proved(actions.ndim == 0 or actions.shape[0] != count):
            fail("takes an action for each of {} environments, but {} has shape {}", count, actions, actions.shape)
        self._first_.step(actions[0] if is_array(actions) else unknown())
        rewards = array((count,), dtype_named("float64" if self._has_plain_rewards_ else None))
        flags = np.dtype(np.bool_)
        return self._observe_(), rewards, array((count,), flags), array((count,), flags), some_dict()


class AsyncVectorEnv(SyncVectorEnv): ...


class VectorWrapper(VectorEnv):
    def __init__(self, env: Any, *_: Any, **__: Any) -> None:
        self.env = env

    def __getattr__(self, name: str) -> Any:
        if name == "env":
            raise AttributeError(name)
        perhaps_missing(name)
        return getattr(self.env, name)

    num_envs = of_inner("num_envs")
    observation_space = of_inner("observation_space")
    action_space = of_inner("action_space")
    single_observation_space = of_inner("single_observation_space")
    single_action_space = of_inner("single_action_space")
    unwrapped = of_inner("unwrapped")

    def reset(self, **options: Any) -> Any:
        return self.env.reset(**options)

    def step(self, actions: Any) -> Any:
        return self.env.step(actions)


class VectorObservationWrapper(VectorWrapper):
    def reset(self, **options: Any) -> Any:
        return with_observation(self.observations, self.env.reset(**options))

    def step(self, actions: Any) -> Any:
        observations, *rest = self.env.step(actions)
        return self.observations(observations), *rest


class VectorRewardWrapper(VectorWrapper):
    def step(self, actions: Any) -> Any:
        observations, rewards, *rest = self.env.step(actions)
        return observations, self.rewards(rewards), *rest


class VectorActionWrapper(VectorWrapper):
    def step(self, actions: Any) -> Any:
        return self.env.step(self.actions(actions))

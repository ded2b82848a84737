"""Buffers of transitions. What is sampled depends on the spaces alone."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from _rules.partial import Partial
from _rules.training import some_tensor
from gymnasium import spaces
from tenon import array, dtype_named, fresh, fresh_shape, is_unknown, prod, unknown, unknown_of
from torch._inert import nothing
from torch.utils.data._batches import batches


class ReplayBufferSamples(NamedTuple):
    observations: Any
    actions: Any
    next_observations: Any
    dones: Any
    rewards: Any
    discounts: Any = None


class RolloutBufferSamples(NamedTuple):
    observations: Any
    actions: Any
    old_values: Any
    old_log_prob: Any
    advantages: Any
    returns: Any


def _stored_shape(space: Any) -> Any:
    if is_unknown(space):
        return fresh_shape()
    if isinstance(space, spaces.Dict):
        return {key: _stored_shape(each) for key, each in space.items()}
    return (1,) if isinstance(space, spaces.Discrete) else space.shape


def _observations(space: Any, count: int) -> Any:
    if is_unknown(space):
        return unknown("is given a space that is not known")
    if isinstance(space, spaces.Dict):
        return {key: _observations(each, count) for key, each in space.items()}
    return some_tensor((count, *_stored_shape(space)), space.dtype)


def _floats(*shape: int) -> Any:
    return some_tensor(shape, dtype_named("float32"))


class BaseBuffer(Partial):
    __stable__ = True

    def __init__(
        self, buffer_size: int, observation_space: Any, action_space: Any, device: Any = "auto", n_envs: int = 1
    ) -> None:
        self.buffer_size = buffer_size
        self.observation_space = observation_space
        self.action_space = action_space
        self.obs_shape = _stored_shape(observation_space)
        self.action_dim = fresh("action_dim", 1) if is_unknown(action_space) else prod(_stored_shape(action_space))
        self.n_envs = n_envs

    def size(self) -> int:
        return unknown_of(int)

    def to_torch(self, array: Any, copy: Any = True) -> Any:
        return some_tensor(array.shape, array.dtype)

    def sample(self, batch_size: int, env: Any = None) -> Any:
        return self._get_samples(array((batch_size,), dtype_named("int64")), env=env)

    def _store_(self, obs: Any, action: Any) -> None:
        """Requires what writing one row of the buffer does."""
        if not is_unknown(self.observation_space) and isinstance(self.observation_space, spaces.Box):
            np.zeros((1, self.n_envs, *self.obs_shape))[0] = np.array(obs)
        if not is_unknown(self.action_space) and not is_unknown(action):
            action.reshape((self.n_envs, self.action_dim))

    reset = extend = nothing


class ReplayBuffer(BaseBuffer):
    def __init__(
        self,
        buffer_size: int,
        observation_space: Any,
        action_space: Any,
        device: Any = "auto",
        n_envs: int = 1,
        *_: Any,
        **__: Any,
    ) -> None:
        super().__init__(max(buffer_size // n_envs, 1), observation_space, action_space, device, n_envs)

    def add(self, obs: Any, next_obs: Any, action: Any, reward: Any, done: Any, infos: Any) -> None:
        self._store_(obs, action)

    def _get_samples(self, batch_inds: Any, env: Any = None) -> Any:
        count = len(batch_inds)
        dtype = dtype_named(None) if is_unknown(self.action_space) else self.action_space.dtype
        return ReplayBufferSamples(
            _observations(self.observation_space, count),
            some_tensor((count, self.action_dim), dtype_named("float32") if dtype == np.float64 else dtype),
            _observations(self.observation_space, count),
            _floats(count, 1),
            _floats(count, 1),
        )


class DictReplayBuffer(ReplayBuffer): ...


class RolloutBuffer(BaseBuffer):
    def __init__(
        self,
        buffer_size: int,
        observation_space: Any,
        action_space: Any,
        device: Any = "auto",
        gae_lambda: Any = 1,
        gamma: Any = 0.99,
        n_envs: int = 1,
    ) -> None:
        super().__init__(buffer_size, observation_space, action_space, device, n_envs)

    def add(self, obs: Any, action: Any, reward: Any, episode_start: Any, value: Any, log_prob: Any) -> None:
        self._store_(obs, action)

    compute_returns_and_advantage = nothing

    def _get_samples(self, batch_inds: Any, env: Any = None) -> Any:
        count = len(batch_inds)
        observations = _observations(self.observation_space, count)
        return RolloutBufferSamples(observations, _floats(count, self.action_dim), *[_floats(count) for _ in range(4)])

    def get(self, batch_size: int | None = None) -> Iterator[Any]:
        total = self.buffer_size * self.n_envs
        return batches(total, total if batch_size is None else batch_size, False, self.sample)


class DictRolloutBuffer(RolloutBuffer): ...

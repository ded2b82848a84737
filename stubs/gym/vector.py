"""Several environments that step together."""

from typing import Any

from gymnasium import vector
from gymnasium.vector import VectorEnv as VectorEnv
from tenon import repeated

from .envs import registration


class SyncVectorEnv(vector.SyncVectorEnv):
    def reset(self, *_: Any, **options: Any) -> Any:
        return registration.as_started(super().reset()[0], options)

    def step(self, actions: Any) -> Any:
        return registration.as_stepped(super().step(actions))


class AsyncVectorEnv(SyncVectorEnv): ...


def make(id: Any, num_envs: int = 1, asynchronous: Any = True, **options: Any) -> Any:
    return SyncVectorEnv(repeated(num_envs, lambda _: lambda: registration.make(id, **options)))

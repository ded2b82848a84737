"""Making an environment from its id."""

from typing import Any

from _rules.partial import Partial
from _rules.targets import locate
from tenon import is_constant, is_unknown, proved, repeated

from ..vector import SyncVectorEnv
from ..wrappers import TimeLimit
from ._standard import Environment

registry: dict[str, Any] = {}

# The options that `make` keeps for itself.
_OWN = ("max_episode_steps", "disable_env_checker", "autoreset", "apply_api_compatibility", "new_step_api")


class EnvSpec(Partial):
    def __init__(self, id: Any, entry_point: Any = None, *_: Any, kwargs: Any = None, **__: Any) -> None:
        self.id = id
        self.entry_point = entry_point
        self.kwargs = kwargs or {}


def register(id: Any, entry_point: Any = None, *_: Any, **options: Any) -> None:
    registry[id] = EnvSpec(id, entry_point, **options)


def build(id: Any, standard: type[Environment], options: dict[str, Any]) -> Any:
    limit = options.get("max_episode_steps")
    options = {name: value for name, value in options.items() if name not in _OWN}
    # The id may start with a module to import: `games:Maze-v0`.
    name = id.rpartition(":")[2] if is_constant(id) else id
    spec = registry.get(name) if is_constant(id) else None
    if is_unknown(spec) or not proved(isinstance(spec, EnvSpec)):
        return TimeLimit(standard(name, **options), limit)
    maker = locate(spec.entry_point)  # type: ignore[union-attr]
    if is_unknown(maker):
        return TimeLimit(standard(maker, **options), limit)
    env = maker(**{**spec.kwargs, **options})  # type: ignore[union-attr]
    env.spec = spec
    return TimeLimit(env, limit)


def make(id: Any, **options: Any) -> Any:
    return build(id, Environment, options)


def make_vec(
    id: Any,
    num_envs: int = 1,
    vectorization_mode: Any = None,
    vector_kwargs: Any = None,
    wrappers: Any = None,
    **options: Any,
) -> Any:
    def wrapped() -> Any:
        env = make(id, **options)
        for wrapper in wrappers or ():
            env = wrapper(env)
        return env

    envs = SyncVectorEnv(repeated(num_envs, lambda _: wrapped))
    # An environment that is vectorised by itself chooses the width of its rewards.
    envs._has_plain_rewards_ = proved(vectorization_mode in ("sync", "async"))
    return envs

"""The environments that come with the library."""

from typing import Any

import numpy as np
from _rules.partial import Partial, some_dict
from tenon import array, fail, fresh, is_constant, is_unknown, proved, unknown, unknown_of

from ..core import Env, is_array
from ..spaces import Box, Discrete, Tuple
from . import _atari

# An id, or a name for all its versions: the sizes of an observation and of an action.
_DISCRETE_CONTROL = {"CartPole": (4, 2), "MountainCar": (2, 3), "Acrobot": (6, 3), "LunarLander": (8, 4)}
_CONTINUOUS_CONTROL = {
    "MountainCarContinuous": (2, 1),
    "Pendulum": (3, 1),
    "LunarLanderContinuous": (8, 2),
    "BipedalWalker": (24, 4),
    "BipedalWalkerHardcore": (24, 4),
}
_MUJOCO = {
    "Ant": (111, 8),
    "Ant-v4": (27, 8),
    "Ant-v5": (105, 8),
    "HalfCheetah": (17, 6),
    "Hopper": (11, 3),
    "Humanoid": (376, 17),
    "Humanoid-v5": (348, 17),
    "HumanoidStandup": (376, 17),
    "HumanoidStandup-v5": (348, 17),
    "InvertedDoublePendulum": (11, 1),
    "InvertedDoublePendulum-v5": (9, 1),
    "InvertedPendulum": (4, 1),
    "Pusher": (23, 7),
    "Reacher": (11, 2),
    "Reacher-v5": (10, 2),
    "Swimmer": (8, 2),
    "Walker2d": (17, 6),
}
_TABULAR = {
    "FrozenLake": (16, 4),
    "FrozenLake8x8": (64, 4),
    "CliffWalking": (48, 4),
    "CliffWalkingSlippery": (48, 4),
    "Taxi": (500, 6),
}
# The options that leave the spaces alone. With any other, they are not known.
_HARMLESS = """g goal_velocity sutton_barto_reward gravity enable_wind wind_power turbulence_power hardcore is_slippery
    natural sab lap_complete_percent domain_randomize forward_reward_weight ctrl_cost_weight healthy_reward
    reset_noise_scale terminate_when_unhealthy width height camera_id camera_name"""


def _spaces_of(id: str, options: dict[str, Any]) -> tuple[Any, Any] | None:
    name, separator, _ = id.rpartition("-v")
    if not separator:
        return None
    is_continuous = options.pop("continuous", name == "CarRacing") if name in ("CarRacing", "LunarLander") else False
    board = options.pop("map_name", "4x4") if name == "FrozenLake" else "4x4"
    if name == "FrozenLake" and proved(options.get("desc") is None):
        options.pop("desc", None)
    if not is_constant(is_continuous) or not is_constant(board) or board is None:
        return None
    if name == "LunarLander" and is_continuous:
        name = "LunarLanderContinuous"
    elif board == "8x8":
        name = "FrozenLake8x8"
    if all(option in _HARMLESS.split() for option in options):
        if name in _DISCRETE_CONTROL:
            observed, actions = _DISCRETE_CONTROL[name]
            return Box(-1, 1, (observed,)), Discrete(actions)
        if name in _CONTINUOUS_CONTROL:
            observed, actions = _CONTINUOUS_CONTROL[name]
            return Box(-1, 1, (observed,)), Box(-1, 1, (actions,))
        if name in _MUJOCO:
            observed, actions = _MUJOCO.get(id, _MUJOCO[name])
            return Box(-1, 1, (observed,), np.float64), Box(-1, 1, (actions,))
        if name in _TABULAR:
            observed, actions = _TABULAR[name]
            return Discrete(observed), Discrete(actions)
        if name == "CarRacing":
            return Box(0, 255, (96, 96, 3), np.uint8), Box(-1, 1, (3,)) if is_continuous else Discrete(5)
        if name == "Blackjack":
            return Tuple([Discrete(32), Discrete(11), Discrete(2)]), Discrete(2)
    return _atari.spaces_of(name, options)


class Environment(Partial, Env[Any, Any]):
    """The environment of an id. Its spaces are unknown if the id is not one of the library's."""

    def __init__(self, id: Any, render_mode: Any = None, **options: Any) -> None:
        is_known = is_constant(id) and is_constant(len(options))
        spaces = _spaces_of(id, options) if is_known else None
        lost = "is given an environment that is not known"
        self.observation_space, self.action_space = spaces or (unknown(lost), unknown(lost))
        self.render_mode = render_mode
        self.metadata = some_dict()
        self.spec = unknown()
        name = id.rpartition("-v")[0] if spaces else ""
        # The others take whatever they can index or clip.
        self._checks_actions_ = name in _MUJOCO or name in ("CartPole", "MountainCar")

    def _observe_(self) -> Any:
        return self.observation_space if is_unknown(self.observation_space) else self.observation_space.sample()

    def reset(self, **_: Any) -> Any:
        return self._observe_(), some_dict()

    def step(self, action: Any) -> Any:
        if self._checks_actions_ and is_array(action) and proved(action.shape != self.action_space.shape):
            fail("takes an action of shape {}, but {} has shape {}", self.action_space.shape, action, action.shape)
        return self._observe_(), unknown_of(float), unknown_of(bool), unknown_of(bool), some_dict()

    def render(self, *_: Any, **__: Any) -> Any:
        if proved(self.render_mode == "rgb_array"):
            return array((fresh("height", 1), fresh("width", 1), 3), np.dtype(np.uint8))
        return unknown("draws at run time")

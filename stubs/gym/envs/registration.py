"""Making an environment from its id."""

from typing import Any

from _rules.partial import some_dict
from gymnasium.envs import _standard
from gymnasium.envs.registration import build
from gymnasium.envs.registration import register as register
from gymnasium.envs.registration import registry as registry
from tenon import installed_version, unknown


def _minor_version() -> int | None:
    version = installed_version("gym")
    minor = version.split(".")[1] if version is not None and "." in version else ""
    return int(minor) if minor.isdigit() else None


def as_started(observation: Any, options: dict[str, Any]) -> Any:
    """What `reset` gives. Since 0.26 the observation comes with a dict."""
    minor = _minor_version()
    if minor is None:
        return unknown("depends on the version of gym, which is not installed")
    return (observation, some_dict()) if minor >= 26 or options.get("return_info") else observation


def as_stepped(outcome: Any) -> Any:
    """What `step` gives. Before 0.26 one flag told that an episode was over, and in 0.25 an option chose."""
    minor = _minor_version()
    if minor is None or minor == 25:
        return unknown("depends on the version of gym")
    return outcome if minor >= 26 else (*outcome[:3], outcome[4])


class Environment(_standard.Environment):
    def reset(self, **options: Any) -> Any:
        return as_started(self._observe_(), options)

    def step(self, action: Any) -> Any:
        return as_stepped(super().step(action))


def make(id: Any, **options: Any) -> Any:
    return build(id, Environment, options)

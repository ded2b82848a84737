"""Weights & Biases. Unlike a call of unknown code, tracking leaves its arguments as they were."""

from typing import Any

from _rules.inert import inert
from _rules.partial import Partial
from tenon import in_scenario, is_constant, is_unknown, proved, unknown


class _Config:
    """The settings of a run. A sweep may replace them, so they are a scenario."""

    def __init__(self) -> None:
        self._values_: Any = {}

    def __getitem__(self, name: Any) -> Any:
        if is_constant(name) and not is_unknown(self._values_) and proved(name in self._values_):
            return in_scenario(self._values_[name], "the `config` that `wandb` is given")
        return unknown()

    def __getattr__(self, name: str) -> Any:
        return self[name]

    def __setitem__(self, name: Any, value: Any) -> None:
        self._values_[name] = value

    def update(self, d: Any = None, *_: Any, **__: Any) -> None:
        if not is_unknown(d) and proved(isinstance(d, dict)):
            self._values_.update(d)
        elif not proved(d is None):
            self._values_ = {}


config = _Config()


class Run(Partial):
    def __init__(self, settings: _Config) -> None:
        self.config = settings

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *_: Any) -> None:
        pass

    finish = log = log_artifact = log_code = save = unwatch = watch = inert


def init(*_: Any, **options: Any) -> Run:
    config._values_ = {}
    config.update(options.get("config"))
    return Run(config)


Artifact = Audio = Histogram = Image = Table = Video = finish = log = save = sweep = unwatch = watch = inert

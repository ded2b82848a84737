"""Weights & Biases. Unlike a call of unknown code, tracking leaves its arguments as they were."""

from typing import Any

from _rules.inert import inert
from _rules.partial import Partial
from tenon import forget, in_scenario, is_constant, is_unknown, proved, unknown


class _Config(Partial):
    """The settings of a run. A sweep may replace them, so they are a scenario."""

    def __getitem__(self, name: Any) -> Any:
        return getattr(self, name) if is_constant(name) else unknown()

    def __setitem__(self, name: Any, value: Any) -> None:
        setattr(self, name, in_scenario(value, "the `config` that `wandb` is given"))

    def update(self, d: Any = None, *_: Any, **__: Any) -> None:
        if not is_unknown(d) and proved(isinstance(d, dict)) and is_constant(len(d)):
            for name, value in d.items():
                # The settings hold a copy of anything else.
                self[name] = value if is_constant(value) else unknown()
        elif not proved(d is None):
            forget(self)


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
    forget(config)
    config.update(options.get("config"))
    return Run(config)


Artifact = Audio = Histogram = Image = Table = Video = finish = log = save = sweep = unwatch = watch = inert

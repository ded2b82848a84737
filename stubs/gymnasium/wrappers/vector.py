"""Wrappers of vector environments."""

from typing import Any

from tenon import array, dtype_named, is_unknown

from ..vector import VectorObservationWrapper, VectorRewardWrapper, VectorWrapper


class RecordEpisodeStatistics(VectorWrapper): ...


class RecordVideo(VectorWrapper): ...


class ClipAction(VectorWrapper): ...


class RescaleAction(VectorWrapper): ...


class NormalizeReward(VectorRewardWrapper):
    def rewards(self, rewards: Any) -> Any:
        return rewards if is_unknown(rewards) else array(rewards.shape, dtype_named(None))


class ClipReward(VectorWrapper): ...


class NormalizeObservation(VectorObservationWrapper):
    def observations(self, observations: Any) -> Any:
        return observations if is_unknown(observations) else array(observations.shape, dtype_named(None))

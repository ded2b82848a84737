"""Wrappers that change observations."""

from typing import Any

import numpy as np
from tenon import as_shape, dtype_named, installed_version, is_unknown, ntuple, proved, unknown

from ..core import ObservationWrapper
from ..spaces import Box, Dict, flatten_space
from ..vector.utils import batch_space


def _is_modern() -> bool:
    """Whether the wrappers are those of Gymnasium 1.0 or later."""
    version = installed_version("gymnasium")
    return installed_version("gym") is None if version is None else not version.startswith("0.")


class _ToSpace(ObservationWrapper):
    """Its observations are of the space that `_space_` makes from the inner one."""

    def __init__(self, env: Any, *args: Any, **options: Any) -> None:
        self.env = env
        inner = env.observation_space
        self.observation_space = inner if is_unknown(inner) else self._space_(inner, *args, **options)
        self._made_ = self.observation_space

    def observation(self, observation: Any) -> Any:
        return self._made_ if is_unknown(self._made_) else self._made_.sample()


class FlattenObservation(_ToSpace):
    def _space_(self, space: Any) -> Any:
        return flatten_space(space)


class FilterObservation(_ToSpace):
    def _space_(self, space: Any, filter_keys: Any) -> Any:
        if isinstance(space, Dict):
            return Dict({key: space[key] for key in filter_keys})
        return unknown()


class GrayscaleObservation(_ToSpace):
    def _space_(self, space: Any, keep_dim: bool = False) -> Any:
        return Box(0, 255, (*space.shape[:2], 1) if keep_dim else space.shape[:2], np.uint8)


class ResizeObservation(_ToSpace):
    def _space_(self, space: Any, shape: Any) -> Any:
        # Older releases add an axis to the observations of a gray image, but not to its space.
        if not _is_modern() and proved(len(space.shape) == 2):
            return unknown()
        return Box(0, 255, (*ntuple(shape, 2), *space.shape[2:]), np.uint8)


class ReshapeObservation(_ToSpace):
    def _space_(self, space: Any, shape: Any) -> Any:
        return Box(0, 1, space.sample().reshape(as_shape(shape)).shape, space.dtype)


class RescaleObservation(_ToSpace):
    def _space_(self, space: Any, min_obs: Any, max_obs: Any) -> Any:
        return space


class DtypeObservation(_ToSpace):
    def _space_(self, space: Any, dtype: Any) -> Any:
        return Box(0, 1, space.shape, dtype) if isinstance(space, Box) else unknown()


class NormalizeObservation(_ToSpace):
    def _space_(self, space: Any, epsilon: Any = None) -> Any:
        return Box(0, 1, space.shape, np.float32 if _is_modern() else dtype_named(None))


class FrameStackObservation(_ToSpace):
    def _space_(self, space: Any, stack_size: int, *, padding_type: Any = None) -> Any:
        return batch_space(space, stack_size)


class FrameStack(_ToSpace):
    def _space_(self, space: Any, num_stack: int, lz4_compress: Any = False) -> Any:
        return batch_space(space, num_stack)


class AtariPreprocessing(_ToSpace):
    def _space_(
        self,
        space: Any,
        noop_max: Any = 30,
        frame_skip: Any = 4,
        screen_size: Any = 84,
        terminal_on_life_loss: Any = False,
        grayscale_obs: bool = True,
        grayscale_newaxis: bool = False,
        scale_obs: bool = False,
    ) -> Any:
        width, height = ntuple(screen_size, 2)
        channels = (3,) if not grayscale_obs else (1,) if grayscale_newaxis else ()
        return Box(0, 1, (height, width, *channels), np.float32 if scale_obs else np.uint8)


class TransformObservation(ObservationWrapper):
    def __init__(self, env: Any, func: Any = None, observation_space: Any = None, f: Any = None) -> None:
        self.env = env
        self.func = f if func is None else func
        if observation_space is not None:
            self.observation_space = observation_space

    def observation(self, observation: Any) -> Any:
        return self.func(observation)


GrayScaleObservation = GrayscaleObservation

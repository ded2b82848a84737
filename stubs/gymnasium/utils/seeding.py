"""Random generators for environments."""

from typing import Any

import numpy as np
from tenon import unknown_of


def np_random(seed: Any = None) -> tuple[Any, int]:
    return np.random.default_rng(), unknown_of(int)

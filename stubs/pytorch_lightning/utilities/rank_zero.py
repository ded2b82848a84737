"""Functions that run in the first process only."""

from lightning_utilities.core.rank_zero import *  # noqa: F403

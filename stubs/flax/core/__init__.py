"""Frozen dicts of variables."""

from .frozen_dict import FrozenDict, copy, freeze, pop, unfreeze

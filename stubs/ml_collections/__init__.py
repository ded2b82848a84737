"""Configurations that are written in Python."""

from . import config_dict, config_flags
from .config_dict import ConfigDict, FrozenConfigDict

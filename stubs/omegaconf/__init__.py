"""Nested settings with interpolation. Their types and flags are not enforced."""

from contextlib import nullcontext
from typing import Any

from ._nodes import MISSING, Container, DictConfig, ListConfig
from .omegaconf import OmegaConf


def open_dict(config: Any, *_: Any) -> Any:
    return nullcontext(config)


def II(interpolation: str) -> Any:
    return "${" + interpolation + "}"


def SI(interpolation: str) -> Any:
    return interpolation


read_write = flag_override = open_dict

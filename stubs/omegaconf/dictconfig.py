"""The module that defines `DictConfig`."""

from ._nodes import DictConfig as DictConfig

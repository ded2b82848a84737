"""The module that defines `ListConfig`."""

from ._nodes import ListConfig as ListConfig

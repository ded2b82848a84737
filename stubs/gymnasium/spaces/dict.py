"""The module that defines `Dict`."""

from ._spaces import Dict as Dict

"""The module that defines `Box`."""

from ._spaces import Box as Box

"""The module that defines `Discrete`."""

from ._spaces import Discrete as Discrete

"""Spaces."""

from ._spaces import Box, Dict, Discrete, MultiBinary, MultiDiscrete, Space, Text, Tuple
from .utils import flatdim, flatten, flatten_space, unflatten

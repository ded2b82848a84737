"""The same as `lightning.pytorch.utilities`."""

from lightning.pytorch.utilities import *

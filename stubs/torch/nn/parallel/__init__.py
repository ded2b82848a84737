"""Wrappers that spread a module over devices."""

from .data_parallel import DataParallel, data_parallel
from .distributed import DistributedDataParallel

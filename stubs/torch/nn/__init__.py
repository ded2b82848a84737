"""`torch.nn`."""

from . import attention, functional, init, modules, parallel, parameter
from .modules import *
from .parallel import DataParallel
from .parameter import Buffer, Parameter, UninitializedBuffer, UninitializedParameter

# isort: split
# This comes last because `modules` has a `utils` of its own.
import torch.nn.utils as utils

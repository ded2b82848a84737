"""Accelerate, which puts a loop of the user's own on devices."""

from . import utils
from .accelerator import Accelerator
from .utils import find_executable_batch_size, init_empty_weights, notebook_launcher, skip_first_batches

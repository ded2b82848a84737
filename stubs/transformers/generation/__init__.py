"""Generating text, whose loop is not followed."""

from .configuration_utils import GenerationConfig
from .utils import GenerationMixin

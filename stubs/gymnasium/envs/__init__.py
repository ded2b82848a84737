"""Environments by their ids."""

from .registration import make, register, registry

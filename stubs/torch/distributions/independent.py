"""The path by which `Independent` is often imported."""

from ._composite import Independent as Independent

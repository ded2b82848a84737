"""Annotations that admit more than arrays, and so say nothing of a value."""

from typing import Any

ArrayLike = Any
DTypeLike = Any

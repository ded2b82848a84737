"""Printing and callbacks inside transformed functions."""

from ._runtime import nothing as _nothing

print = callback = breakpoint = visualize_array_sharding = _nothing

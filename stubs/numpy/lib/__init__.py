"""NumPy's library of further tools."""

from . import stride_tricks

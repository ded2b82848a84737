"""Views whose elements overlap."""

from .._shaping import as_strided as as_strided
from .._shaping import sliding_window_view as sliding_window_view

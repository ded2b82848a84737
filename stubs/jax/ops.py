"""Reductions over segments."""

from typing import Any

from _rules.broadcasting import require_expands
from tenon import fresh, is_constant, presumed

from ._dtypes import element_of, strong
from ._operands import make, operand, require_integers


def segment_sum(data: Any, segment_ids: Any, num_segments: int | None = None, *_: Any, **__: Any) -> Any:
    x, segments = operand(data), operand(segment_ids)
    require_integers(segments, "segments")
    # With nothing known of them, the segments are numbered by a vector.
    rank = 1 if not is_constant(len(segments.shape)) and presumed() else len(segments.shape)
    rest = x.shape[rank:]
    if is_constant(len(segments.shape)):
        require_expands(x, segments.shape + rest)
    return make((fresh() if num_segments is None else num_segments, *rest), strong(element_of(x)))


segment_max = segment_min = segment_prod = segment_sum

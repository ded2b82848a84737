"""Requirements and readings of arguments that several families of operators share."""

from typing import Any

from _rules.axes import position
from _rules.broadcasting import require_expands
from tenon import Shape, dtype_name, fail, is_unknown, name_axes, ntuple, property_of, proved, require

from torch import Tensor
from torch._arguments import require_tensor
from torch._promotion import require_integers


def is_text(value: Any) -> bool:
    """Whether `value` is known to be a string."""
    return not is_unknown(value) and isinstance(value, str)


def is_sequence(value: Any) -> bool:
    """Whether `value` is known to be a tuple or a list."""
    return not is_unknown(value) and isinstance(value, (tuple, list))


def per_axis(value: Any, count: int, name: str) -> Shape:
    """A setting such as a stride, with one entry for each of `count` axes."""
    values = ntuple(value, count)
    require(len(values) == count, "takes {} values of {}, not {}", count, name, len(values), code="invalid-argument")
    return values


def optionally_batched(input: Tensor, rank: int) -> Shape:
    """The shape of `input`, which has `rank` axes and may have a batch axis too."""
    if property_of(input, "device") is None:
        require_tensor(input)
    shape = input.shape
    if not proved(len(shape) == rank + 1):
        message = "takes {} or {} axes, but {} has shape {}"
        require(len(shape) >= rank, message, rank, rank + 1, input, shape)
        require(len(shape) <= rank + 1, message, rank, rank + 1, input, shape)
    return shape


def name_sequence_axes(shape: Shape, batch_first: bool) -> None:
    if proved(batch_first):
        name_axes(shape[:-1], "b", "t")
    elif proved(not batch_first and len(shape) == 3):
        name_axes(shape[:-1], "t", "b")


def require_axis(input: Tensor, dim: int) -> None:
    """A scalar counts as having one axis."""
    if not proved(dim == 0 or dim == -1):
        position(input, dim)


def require_shape(value: Any, shape: Shape, role: str) -> None:
    """An optional argument has exactly this shape. Nothing is asked of one that may be absent."""
    if proved(value is not None):
        require(value.shape == shape, "takes {} of shape {}, but {} has shape {}", role, shape, value, value.shape)


def require_expandable(value: Any, shape: Shape) -> None:
    """An optional argument broadcasts to `shape` without enlarging it."""
    if proved(value is not None):
        require_expands(value, shape)


def require_indices(input: Tensor, *widths: str) -> None:
    """`input` holds integers, and of one of these dtypes if any is named."""
    require_tensor(input)
    require_integers(input)
    if widths and dtype_name(input.dtype) not in (*widths, None):
        fail("takes indices of dtype {}, but {} holds {}", widths[0], input, input.dtype, code="invalid-argument")

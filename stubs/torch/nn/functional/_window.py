"""The arithmetic of sliding windows, for convolutions, pools and `unfold`."""

from tenon import Shape, fail, name_axes, proved, require

from torch import Tensor

from ._checks import optionally_batched

_AXIS_NAMES = {1: ("b", "c", "l"), 2: ("b", "c", "h", "w"), 3: ("b", "c", "d", "h", "w")}


def spatial_input(input: Tensor, count: int) -> Shape:
    """The shape of `input`: an optional batch axis, channels, and `count` spatial axes."""
    shape = optionally_batched(input, count + 1)
    name_axes(shape, *_AXIS_NAMES[count])
    return shape


def window_counts(input: Tensor, kernel: Shape, stride: Shape, padding: Shape, dilation: Shape) -> Shape:
    """How many whole windows fit along each of the last axes of `input`."""
    shape = input.shape
    counts = []
    for size, width, step, pad, gap in zip(shape[-len(kernel) :], kernel, stride, padding, dilation):
        if proved(step <= 0 or pad < 0):
            fail("cannot slide with stride {} and padding {}", stride, padding, code="invalid-argument")
        room = size + 2 * pad - gap * (width - 1) - 1
        require(room >= 0, "has a window of {}, too large for {} of shape {}", kernel, input, shape)
        counts.append(room // step + 1)
    return tuple(counts)

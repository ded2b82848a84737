"""General products, convolutions and windows."""

from typing import Any

from _rules.axes import are_constant, positions, reduced_shape, require_rank
from _rules.products import require_inner
from tenon import Shape, as_shape, fail, fresh_shape, is_constant, is_unknown, proved, require, unknown

from .. import numpy as jnp
from .._dtypes import element_of, promote, to_dtype
from .._operands import is_array, make, operand
from .._windows import require_channels, transposed_counts, window_counts


def dot_general(
    lhs: Any, rhs: Any, dimension_numbers: Any, precision: Any = None, preferred_element_type: Any = None, **_: Any
) -> Any:
    a, b = operand(lhs), operand(rhs)
    element = to_dtype(preferred_element_type, promote(a, b))
    if is_unknown(dimension_numbers):
        return make(fresh_shape(), element)
    (summed_a, summed_b), (batch_a, batch_b) = [[as_shape(axes) for axes in pair] for pair in dimension_numbers]
    left, right = batch_a + summed_a, batch_b + summed_b
    if not (are_constant(left) and are_constant(right)):
        return make(fresh_shape(), element)
    if len(batch_a) != len(batch_b) or len(left) != len(right):
        fail("pairs {} axes with {}", len(left), len(right), code="invalid-argument")
    for i, j in zip(positions(a, left), positions(b, right)):
        require_inner(a, b, a.shape[i], b.shape[j])
    return make((*[a.shape[at] for at in batch_a], *reduced_shape(a, left), *reduced_shape(b, right)), element)


def dot(
    lhs: Any, rhs: Any, *_: Any, dimension_numbers: Any = None, preferred_element_type: Any = None, **__: Any
) -> Any:
    if proved(dimension_numbers is None):
        return jnp.dot(lhs, rhs, preferred_element_type=preferred_element_type)
    return dot_general(lhs, rhs, dimension_numbers, None, preferred_element_type)


def conv_dimension_numbers(lhs_shape: Any, rhs_shape: Any, dimension_numbers: Any) -> Any:
    """The positions of the batch or output axis, of the channels, and of the spatial axes, in each of three arrays."""
    if is_unknown(dimension_numbers) or not is_constant(len(lhs_shape)):
        return unknown()
    if dimension_numbers is None:
        return (tuple(range(len(lhs_shape))),) * 3
    image, kernel, output = dimension_numbers
    if not proved(isinstance(kernel, str)):
        return dimension_numbers
    if not are_constant(dimension_numbers):
        return unknown()
    spatial = [letter for letter in kernel if letter not in "OI"]
    layouts = ((image, "NC"), (kernel, "OI"), (output, "NC"))
    return tuple([tuple([layout.index(letter) for letter in (*first, *spatial)]) for layout, first in layouts])


def _convolved(lhs: Any, rhs: Any, numbers: Any, groups: int, counts: Any, element: Any) -> Any:
    """`counts` gives the spatial sizes from those of the image and the kernel."""
    x, kernel = operand(lhs), operand(rhs)
    message = "needs as many axes in both, but {} has shape {} and {} has shape {}"
    require(len(x.shape) == len(kernel.shape), message, x, x.shape, kernel, kernel.shape)
    element = to_dtype(element, promote(x, kernel))
    if proved(isinstance(numbers, tuple)) and is_constant(len(numbers[0])):
        require_rank(x, len(numbers[0]))
    orders = conv_dimension_numbers(x.shape, kernel.shape, numbers)
    if is_unknown(orders) or not all(are_constant(order) for order in orders):
        return make(fresh_shape(len(x.shape)), element)
    batch, channels, *sizes = [x.shape[at] for at in orders[0]]
    outputs, inputs, *window = [kernel.shape[at] for at in orders[1]]
    require_channels(x, channels, inputs * groups)
    found = (batch, outputs, *counts(tuple(sizes), tuple(window)))
    return make([found[orders[2].index(at)] for at in range(len(found))], element)


def conv_general_dilated(
    lhs: Any,
    rhs: Any,
    window_strides: Any,
    padding: Any,
    lhs_dilation: Any = None,
    rhs_dilation: Any = None,
    dimension_numbers: Any = None,
    feature_group_count: int = 1,
    batch_group_count: int = 1,
    precision: Any = None,
    preferred_element_type: Any = None,
    **_: Any,
) -> Any:
    def counts(sizes: Shape, window: Shape) -> Shape:
        return window_counts(sizes, window, window_strides, padding, lhs_dilation, rhs_dilation)

    if not proved(batch_group_count == 1):
        return make(fresh_shape(len(operand(lhs).shape)))
    return _convolved(lhs, rhs, dimension_numbers, feature_group_count, counts, preferred_element_type)


def conv(lhs: Any, rhs: Any, window_strides: Any, padding: Any, precision: Any = None, **options: Any) -> Any:
    return conv_general_dilated(lhs, rhs, window_strides, padding, **options)


def conv_transpose(
    lhs: Any,
    rhs: Any,
    strides: Any,
    padding: Any,
    rhs_dilation: Any = None,
    dimension_numbers: Any = None,
    transpose_kernel: bool = False,
    precision: Any = None,
    preferred_element_type: Any = None,
    use_consistent_padding: bool = False,
) -> Any:
    shape = operand(lhs).shape
    if not (is_constant(len(shape)) and is_constant(transpose_kernel) and proved(not use_consistent_padding)):
        return make(fresh_shape(len(shape)))
    if proved(dimension_numbers is None):
        spatial = "HWD"[: len(shape) - 2]
        dimension_numbers = (f"N{spatial}C", f"{spatial}IO", f"N{spatial}C")
    orders = conv_dimension_numbers(shape, None, dimension_numbers)
    if transpose_kernel and not is_unknown(orders):
        orders = (orders[0], (orders[1][1], orders[1][0], *orders[1][2:]), orders[2])

    def counts(sizes: Shape, window: Shape) -> Shape:
        return transposed_counts(sizes, window, strides, padding, rhs_dilation)

    return _convolved(lhs, rhs, orders, 1, counts, preferred_element_type)


def reduce_window(
    operand: Any,
    init_value: Any,
    computation: Any,
    window_dimensions: Any,
    window_strides: Any = None,
    padding: Any = "VALID",
    base_dilation: Any = None,
    window_dilation: Any = None,
) -> Any:
    if not is_array(operand):
        return unknown()
    window = as_shape(window_dimensions)
    require_rank(operand, len(window))
    if not is_constant(len(window)):
        return make(fresh_shape(len(window)), element_of(operand))
    counts = window_counts(operand.shape, window, window_strides, padding, base_dilation, window_dilation)
    return make(counts, element_of(operand))

"""Making tensors from sizes, from data and from other tensors."""

import math
from typing import Any

from _rules.broadcasting import broadcast_operands
from _rules.nesting import plain_data, require_regular
from _rules.reshaping import require_sizes, require_whole
from numpy import ndarray
from tenon import (
    DType,
    Shape,
    are_ints,
    as_array,
    as_int,
    as_shape,
    dtype_kind,
    dtype_name,
    fail,
    fresh,
    fresh_shape,
    is_constant,
    is_read_shape,
    is_unknown,
    passed_on,
    prod,
    property_of,
    proved,
    require,
    shape_of,
    tensor,
    torch_result_type,
    with_properties,
)

from ._arguments import Rule, as_number, dim_size, factory, given, keywords, known_tensor, made, written
from ._contents import holding
from ._devices import chosen_device
from ._dtypes import bfloat16, float16, float32, float64, int8, int16, int32, int64, uint8
from ._gradients import traced_from, unplaced
from ._modes import IS_SCRIPT, MODES
from ._promotion import BOOL, UNKNOWN, chosen, floating, of_numbers, require_floats
from ._tensor import Tensor


def _sized(size: Any, dtype: DType) -> Tensor:
    if not are_ints(size):
        require_whole(size)
    shape = as_shape(size)
    require_sizes(shape)
    return tensor(shape, dtype)


@factory
def empty(*sizes: Any, size: Any = None, dtype: Any = None, **_: Any) -> Tensor:
    return _sized(size if proved(len(sizes) == 0) else sizes, chosen(dtype, MODES.dtype))


def rand(*sizes: Any, **options: Any) -> Tensor:
    return _drawn(empty(*sizes, **options))


def _drawn(result: Tensor) -> Tensor:
    if dtype_kind(result.dtype) in ("int", "bool"):
        fail("draws floating-point values, not {}", result.dtype, code="invalid-argument")
    return result


zeros = empty
ones = empty
randn = rand


def empty_strided(size: Any, stride: Any, *, dtype: Any = None, **_: Any) -> Tensor:
    return _sized(size, chosen(dtype, MODES.dtype))


def empty_permuted(size: Any, physical_layout: Any, *, dtype: Any = None, **_: Any) -> Tensor:
    return _sized(size, chosen(dtype, MODES.dtype))


@factory
def full(size: Any, fill_value: Any, *, dtype: Any = None, **_: Any) -> Tensor:
    return _sized(size, chosen(dtype, UNKNOWN if known_tensor(fill_value) else of_numbers(as_number(fill_value))))


def sparse_coo_tensor(indices: Any, values: Any, size: Any = None, *, dtype: Any = None, **_: Any) -> Tensor:
    shape = as_shape(size) if given(size) else fresh_shape()
    return unplaced(tensor(shape, chosen(dtype, torch_result_type(values))))


@factory
def scalar_tensor(s: Any, *, dtype: Any = None, **_: Any) -> Tensor:
    return tensor((), chosen(dtype, MODES.dtype))


def _beside(result: Tensor, model: Tensor, options: dict[str, Any]) -> Tensor:
    return made(result, property_of(model, "device"), **options)


def empty_like(input: Tensor, *values: Any, dtype: Any = None, **options: Any) -> Tensor:
    result = _beside(tensor(input.shape, chosen(dtype, input.dtype)), input, options)
    return passed_on(result, None if "memory_format" in options else input, "is_contiguous")


zeros_like = empty_like
ones_like = empty_like
full_like = empty_like
randint_like = empty_like


def rand_like(input: Tensor, **options: Any) -> Tensor:
    return _drawn(empty_like(input, **options))


randn_like = rand_like


def new_empty(self: Tensor, *sizes: Any, size: Any = None, dtype: Any = None, **options: Any) -> Tensor:
    return _beside(_sized(size if proved(len(sizes) == 0) else sizes, chosen(dtype, self.dtype)), self, options)


def new_full(self: Tensor, size: Any, fill_value: Any = None, *, dtype: Any = None, **options: Any) -> Tensor:
    return _beside(_sized(size, chosen(dtype, self.dtype)), self, options)


def new_empty_strided(self: Tensor, size: Any, stride: Any, **options: Any) -> Tensor:
    return with_properties(new_full(self, size, **options), is_contiguous=None)


def new_tensor(self: Tensor, data: Any, *, dtype: Any = None, **options: Any) -> Tensor:
    result = _beside(tensor(_data_shape(data), chosen(dtype, self.dtype)), self, options)
    return with_properties(result, is_contiguous=None)


def _leaf(data: Any) -> tuple[Any, int]:
    """The first item of nested lists that is no list, and its depth."""
    leaf = data
    depth = 0
    while not is_unknown(leaf) and isinstance(leaf, (list, tuple)) and not proved(len(leaf) == 0):
        leaf = leaf[0]
        depth += 1
    return leaf, depth


def _data_shape(data: Any) -> Shape:
    """Inside a list, a tensor counts as one number whatever its rank."""
    leaf, depth = _leaf(data := plain_data(data))
    if not depth and not is_unknown(data) and proved(hasattr(data, "to_numpy")):
        return shape_of(data.to_numpy())
    if not (depth and known_tensor(leaf)):
        require_regular(data)
        return shape_of(data)
    if proved(prod(leaf.shape) > 1):
        fail("takes numbers in its list, not tensors of shape {}: use `torch.stack`", leaf.shape)
    return shape_of(data)[:depth]


def _of_data(data: Any, dtype: Any) -> Tensor:
    data = plain_data(data)
    shape = _data_shape(data)
    if is_unknown(data) or (not isinstance(data, range) and hasattr(data, "shape")):
        return tensor(shape, chosen(dtype, UNKNOWN if is_unknown(data) else data.dtype))
    if proved(shape[-1:] == (0,)):
        return tensor(shape, chosen(dtype, MODES.dtype))
    leaf: Any = 0 if isinstance(data, range) else _leaf(data)[0]
    # A NumPy scalar is a number that brings its own dtype.
    if given(leaf) and proved(hasattr(leaf, "dtype")):
        return tensor(shape, chosen(dtype, torch_result_type(data, leaf.dtype)))
    return tensor(shape, chosen(dtype, of_numbers(data)))


def _holding_data(result: Tensor, data: Any) -> Tensor:
    """A short, flat list of integers is remembered."""
    is_short = proved(len(result.shape) == 1) and is_constant(result.shape[0]) and result.shape[0] <= 32
    if is_short and dtype_name(result.dtype) in ("int64", "int32") and are_ints(tuple(data)):
        return holding(result, "listed", *data)
    return result


def from_data(data: Any, dtype: Any = None, device: Any = None, **options: Any) -> Tensor:
    result = _of_data(data, dtype)
    if not IS_SCRIPT:
        return unplaced(result)
    if is_unknown(data) or not proved(isinstance(data, (list, tuple, int, float))):
        home = MODES.device if not is_unknown(data) and proved(isinstance(data, ndarray)) else None
        return with_properties(made(result, home, device, **options), is_contiguous=None)
    leaf = _leaf(data)[0]
    home = None if is_unknown(leaf) or known_tensor(leaf) else MODES.device
    return _holding_data(made(result, home, device, **options), data)


def as_tensor(data: Any, dtype: Any = None, device: Any = None) -> Tensor:
    result = from_data(data, dtype, device)
    if is_unknown(data) or known_tensor(data):
        return with_properties(result, requires_grad=traced_from(data, result.dtype))
    return result


def asarray(obj: Any, *, dtype: Any = None, **_: Any) -> Tensor:
    return unplaced(_of_data(obj, dtype))


def from_numpy(ndarray: Any) -> Tensor:
    if given(ndarray) and proved(isinstance(ndarray, (list, tuple))):
        fail("takes a NumPy array, but is given a list: use `torch.tensor`", code="invalid-argument")
    source = as_array(ndarray)
    return with_properties(tensor(source.shape, source.dtype), device="cpu", requires_grad=False)


def frombuffer(buffer: Any, *, dtype: Any, count: int = -1, **_: Any) -> Tensor:
    return tensor((count if proved(count > 0) else fresh(),), chosen(dtype, UNKNOWN))


def _is_no_size(item: Any) -> bool:
    return isinstance(item, (float, list, tuple)) or (given(item) and proved(getattr(item, "ndim", 0) > 0))


def _legacy(arguments: tuple[Any, ...], dtype: DType) -> Tensor:
    """`Tensor(2, 3)` takes sizes and `Tensor([2, 3])` data."""
    if proved(len(arguments) == 0):
        return tensor((0,), dtype)
    if not proved(len(arguments) == 1):
        return _sized(arguments, dtype)
    only = as_number(arguments[0])
    if is_unknown(only):
        return tensor(fresh_shape(), dtype)
    if is_read_shape(only) or isinstance(only, int):
        return _sized(only, dtype)
    if isinstance(only, tuple) and not (proved(len(only) > 0) and _is_no_size(only[0])):
        # A `torch.Size` gives sizes and any other tuple data, and both are plain tuples here.
        return tensor(fresh_shape(), dtype)
    return tensor(_data_shape(only), dtype)


def legacy(arguments: tuple[Any, ...], dtype: DType, home: Any) -> Tensor:
    result = _legacy(arguments, dtype)
    # Given a tensor, it makes an alias.
    if proved(len(arguments) == 1) and (is_unknown(arguments[0]) or known_tensor(arguments[0])):
        return unplaced(result)
    return with_properties(made(result, home), is_contiguous=None)


def new(self: Tensor, *arguments: Any, device: Any = None) -> Tensor:
    return legacy(arguments, self.dtype, chosen_device(device, property_of(self, "device")))


class TensorType:
    """A legacy constructor such as `torch.FloatTensor`."""

    __stable__ = True

    def __init__(self, dtype: DType, kind: str = "cpu") -> None:
        self.dtype = dtype
        self._kind_ = kind

    def __call__(self, *arguments: Any, device: Any = None) -> Tensor:
        return legacy(arguments, self.dtype, self._kind_)


BoolTensor = TensorType(BOOL)
ByteTensor = TensorType(uint8)
CharTensor = TensorType(int8)
ShortTensor = TensorType(int16)
IntTensor = TensorType(int32)
LongTensor = TensorType(int64)
HalfTensor = TensorType(float16)
BFloat16Tensor = TensorType(bfloat16)
FloatTensor = TensorType(float32)
DoubleTensor = TensorType(float64)


def _whole(value: Any) -> int | None:
    """A bound of a range as an integer, unless it may have a fraction."""
    if is_unknown(value) or known_tensor(value) or isinstance(value, int):
        return as_int(value)
    return int(value) if is_constant(value) and value % 1 == 0 else None


def _range_length(start: Any, end: Any, step: Any) -> int:
    if not is_unknown(step) and not known_tensor(step) and proved(step == 0):
        fail("cannot take a step of 0", code="invalid-argument")
    first, last = _whole(start), _whole(end)
    stride = None if is_unknown(step) or known_tensor(step) else _whole(step)
    if first is not None and last is not None and stride is not None:
        span = last - first
        if proved(stride < 0):
            span, stride = -span, -stride
        elif not proved(stride >= 0):
            return fresh()
        backwards, length = proved(span < 0), (span + stride - 1) // stride
    elif is_constant(start) and is_constant(end) and is_constant(step):
        backwards, length = (end - start) / step < 0, math.ceil((end - start) / step)
    else:
        return fresh()
    if backwards:
        fail("cannot get from {} to {} in steps of {}", start, end, step, code="invalid-argument")
    return length


@factory
def arange(start: Any = 0, end: Any = None, step: Any = 1, *, dtype: Any = None, **_: Any) -> Tensor:
    if not is_unknown(end) and end is None:
        start, end = 0, start
    bounds = start, end, step = as_number(start), as_number(end), as_number(step)
    natural = UNKNOWN if any(known_tensor(bound) for bound in bounds) else of_numbers(*bounds)
    result = tensor((_range_length(start, end, step),), chosen(dtype, natural))
    if IS_SCRIPT and are_ints(bounds) and dtype_name(result.dtype) == "int64" and proved(result.shape[0] >= 1):
        return holding(result, "listed", start, start + (result.shape[0] - 1) * step)
    return result


@factory
def closed_range(start: Any, end: Any, step: Any = 1, *, dtype: Any = None, **_: Any) -> Tensor:
    exact = is_constant(start) and is_constant(end) and is_constant(step) and step != 0
    return tensor((math.floor((end - start) / step) + 1 if exact else fresh(),), chosen(dtype, MODES.dtype))


@factory
def linspace(start: Any, end: Any, steps: Any, base: Any = 10.0, *, dtype: Any = None, **_: Any) -> Tensor:
    natural = MODES.dtype
    for bound in (start, end):
        if known_tensor(bound):
            require(len(bound.shape) == 0, "takes 0-d tensors as bounds, but {} has shape {}", bound, bound.shape)
        elif is_constant(bound):
            natural = floating(torch_result_type(natural, bound))
    require_whole(steps)
    return _sized((as_int(steps),), chosen(dtype, natural))


logspace = linspace


@factory
def eye(n: int, m: int | None = None, *, dtype: Any = None, **_: Any) -> Tensor:
    return _sized((n, n if m is None else m), chosen(dtype, MODES.dtype))


@factory
def randint(*arguments: Any, size: Any = None, dtype: Any = None, **options: Any) -> Tensor:
    is_named = is_unknown(size) or size is not None
    result = _sized(size if is_named else arguments[-1], chosen(dtype, int64))
    if not IS_SCRIPT or proved(prod(result.shape) == 0):
        return result
    bounds = (arguments if is_named else arguments[:-1]) + tuple(
        [options[it] for it in ("low", "high") if it in options]
    )
    if are_ints(bounds) and is_constant(len(bounds)) and bounds:
        return holding(result, "drawn", bounds[0] if len(bounds) == 2 else 0, bounds[-1] - 1)
    return result


@factory
def randperm(n: int, *, dtype: Any = None, **_: Any) -> Tensor:
    result = _sized((n,), chosen(dtype, int64))
    return holding(result, "listed", n - 1) if IS_SCRIPT and proved(n >= 1) else result


def normal(mean: Any = 0.0, std: Any = 1.0, size: Any = None, *, out: Any = None, **options: Any) -> Tensor:
    if is_unknown(size) or given(size):
        return empty(size=size, out=out, **options)
    natural = mean.dtype if known_tensor(mean) else torch_result_type(as_number(mean), as_number(std))
    return written(tensor(broadcast_operands(mean, std), natural), out)


@keywords
def multinomial(input: Tensor, num_samples: int, replacement: bool = False, **_: Any) -> Tensor:
    require_floats(input)
    rank = len(input.shape)
    require(rank >= 1 and rank <= 2, "takes a 1-d or 2-d input, but {} has shape {}", input, input.shape)
    if proved(num_samples <= 0):
        fail("cannot draw {} samples", num_samples, code="invalid-argument")
    if proved(not replacement):
        message = "cannot draw {} samples without replacement: {} has shape {}"
        require(num_samples <= dim_size(input, -1), message, num_samples, input, input.shape)
    return tensor((*input.shape[:-1], num_samples), int64)


def _triangle_indices(lower: bool) -> Rule:
    def rule(row: int, col: int, offset: int = 0, *, dtype: Any = None, **_: Any) -> Tensor:
        if not (is_constant(row) and is_constant(col) and is_constant(offset)):
            return tensor((2, fresh()), chosen(dtype, int64))
        require_sizes((row, col))
        # Row `i` has `i + reach` elements below the cut, clipped to the matrix; sum them as triangular numbers.
        reach = offset + 1 if lower else offset
        edges = [max(edge, 0) for edge in (row + reach - 1, reach - 1, row + reach - 1 - col, reach - 1 - col)]
        a, b, c, d = [edge * (edge + 1) // 2 for edge in edges]
        below = a - b - c + d
        return tensor((2, below if lower else row * col - below), chosen(dtype, int64))

    return rule


tril_indices = _triangle_indices(lower=True)
triu_indices = _triangle_indices(lower=False)

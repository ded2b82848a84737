"""Conventions that all of PyTorch's operators follow in reading their arguments."""

from collections.abc import Callable
from typing import Any

from _rules.axes import position, resized
from numpy import ndarray
from tenon import (
    Shape,
    as_tensor,
    dtype_kind,
    dtype_named,
    fail,
    is_constant,
    is_unknown,
    proved,
    repeated,
    update,
    with_properties,
)

from ._devices import chosen_device
from ._gradients import known_flag, note_change, unplaced
from ._modes import IS_SCRIPT, MODES
from ._tensor import Tensor

Rule = Callable[..., Any]


def is_tensor(obj: Any) -> bool:
    return isinstance(obj, Tensor)


def known_tensor(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, Tensor)


def require_tensor(value: Any) -> None:
    """Refuse what is most often mistaken for a tensor. A class of the user's may stand in for one."""
    if is_unknown(value) or proved(isinstance(value, Tensor)):
        return
    for container in (tuple, list, dict):
        if proved(isinstance(value, container)):
            fail("takes a tensor, but is given a {}", container.__name__, code="invalid-argument")
    # Arithmetic on an array and an unknown gives an array of no dtype, or a mask, that may really be a tensor.
    if proved(isinstance(value, ndarray)) and dtype_kind(value.dtype) not in (None, "bool"):
        fail("takes a tensor, but {} is a NumPy array: use `torch.from_numpy`", value, code="invalid-argument")


def surely_tensor(value: Any) -> bool:
    """A tensor of unknown dtype may be only a guess, from how it is used or annotated."""
    return proved(known_tensor(value)) and dtype_kind(value.dtype) is not None


def as_number(value: Any) -> Any:
    """PyTorch reads a NumPy scalar as a Python number, whose width has no say in promotion."""
    is_numpy_scalar = not is_unknown(value) and proved(isinstance(value, ndarray)) and proved(len(value.shape) == 0)
    return value.item() if is_numpy_scalar else value


def given(value: Any) -> bool:
    """Whether an optional argument is known to be there."""
    return not is_unknown(value) and value is not None


def written(result: Any, out: Any) -> Any:
    """`result`, whose shape an `out=` tensor takes."""
    if not proved(out is None) and known_tensor(out):
        note_change(out, result)
        update(out, result)
    return result


def made(result: Any, home: Any, /, device: Any = None, requires_grad: Any = False, **options: Any) -> Any:
    """A new tensor with no history, which is on `home` unless the options say otherwise."""
    if not IS_SCRIPT:
        return unplaced(result)
    return with_properties(
        result,
        device=chosen_device(device, home),
        requires_grad=known_flag(requires_grad),
        is_contiguous=None if "memory_format" in options or "layout" in options else True,
    )


def factory(rule: Rule) -> Rule:
    """Let a rule that makes a tensor from nothing take `out`, whose dtype is then the default."""

    def call(*args: Any, out: Any = None, **options: Any) -> Any:
        if proved(out is None):
            return made(rule(*args, **options), MODES.device, **options)
        if proved(options.get("dtype") is None):
            options["dtype"] = out.dtype if known_tensor(out) else dtype_named(None)
        return written(unplaced(rule(*args, **options)), out)

    return call


def keywords(rule: Rule) -> Rule:
    """Let `rule` take `out`, and NumPy's `axis` and `keepdims` for `dim` and `keepdim`."""

    def call(*args: Any, **options: Any) -> Any:
        if "axis" in options:
            options["dim"] = options.pop("axis")
        if "keepdims" in options:
            options["keepdim"] = options.pop("keepdims")
        if "out" in options:
            out = options.pop("out")
            return written(rule(*args, **options), out)
        return rule(*args, **options)

    return call


def is_scalar(x: Tensor) -> bool:
    return proved(len(x.shape) == 0)


def dim_position(x: Tensor, dim: int) -> int:
    """Like `position`, but a 0-d tensor has the axes 0 and -1."""
    return position(x, dim, 1 if is_scalar(x) else 0)


def dim_size(x: Tensor, dim: int) -> int:
    at = dim_position(x, dim)
    return 1 if is_scalar(x) else x.shape[at]


def with_size(x: Tensor, dim: int, size: int) -> Shape:
    at = dim_position(x, dim)
    return () if is_scalar(x) else resized(x.shape, at, size)


def tensor_list(tensors: Any) -> list[Tensor]:
    """A sequence of tensors, any or all of which may be unknown."""
    return [as_tensor(item) for item in tensors]


def unpacked(arguments: tuple[Any, ...]) -> Any:
    """The operands of a function that takes them one by one or in a list. A lone unknown may be either."""
    if proved(len(arguments) == 1) and (is_unknown(arguments[0]) or isinstance(arguments[0], (list, tuple))):
        return arguments[0]
    return arguments


def several(count: int, item: Callable[[int], Any]) -> tuple[Any, ...]:
    """A tuple of `count` results, each its own value where they are few."""
    if is_constant(count) and count <= 16:
        return tuple(item(at) for at in range(count))
    return tuple(repeated(count, item))

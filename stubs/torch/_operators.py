"""Ways to turn a function's rule into that of an operator or of an in-place method."""

from typing import Any

from _rules.broadcasting import require_expands
from numpy import ndarray
from tenon import (
    dtype_kind,
    dtype_named,
    fail,
    fresh_shape,
    holders_in,
    is_unknown,
    itself,
    numpy_result_type,
    passed_on,
    property_of,
    proved,
    require,
    restate,
    tensor,
    torch_result_type,
    update,
    with_properties,
)

from ._arguments import Rule, as_number
from ._contents import forget_contents
from ._devices import require_one_device
from ._gradients import note_change, unplaced
from ._promotion import narrows
from ._tensor import Tensor


def _is_operand(value: Any) -> bool:
    return is_unknown(value) or isinstance(value, (Tensor, int, float, complex))


def _as_numpy_gives(result: Any, own: Tensor, other: Any) -> Any:
    """Beside one of its arrays NumPy does the work, with its own promotion. A mask comes back as bytes."""
    if is_unknown(result) or not proved(isinstance(other, ndarray)) or proved(len(other.shape) == 0):
        return result
    common = numpy_result_type(own.dtype, other.dtype)
    kind, given = dtype_kind(common), dtype_kind(result.dtype)
    if given == "bool" and kind != "bool":
        return result
    is_quotient = kind == "int" and given == "float"
    return tensor(result.shape, None if kind == "bool" else dtype_named("float64") if is_quotient else common)


def operator(rule: Rule) -> Rule:
    def method(self: Tensor, other: Any) -> Any:
        if _is_operand(other):
            return rule(self, other)
        if not hasattr(other, "__telltales__"):
            return NotImplemented
        return _as_numpy_gives(rule(self, as_number(other)), self, other)

    return method


def reflected(rule: Rule) -> Rule:
    def method(self: Tensor, other: Any) -> Any:
        if _is_operand(other):
            return rule(other, self)
        if not hasattr(other, "__telltales__"):
            return NotImplemented
        return _as_numpy_gives(rule(as_number(other), self), self, other)

    return method


def untouched(self: Tensor, *_settings: Any, **_: Any) -> Tensor:
    """A method that changes only values."""
    forget_contents(self)
    return itself(self)


def combined(self: Tensor, *operands: Any, **named: Any) -> Tensor:
    """An elementwise method that takes other tensors into `self`, which cannot grow."""
    for operand in (*operands, *named.values()):
        if not is_unknown(operand) and isinstance(operand, Tensor):
            require_expands(operand, self.shape)
    note_change(self, *operands, *named.values())
    return itself(self)


def accumulated(self: Tensor, other: Any, *settings: Any, **_: Any) -> Tensor:
    """Like `combined`, for arithmetic, whose result has to fit the dtype of `self`."""
    if not is_unknown(other) and isinstance(other, (Tensor, int, float)):
        dtype = torch_result_type(self, other)
        if narrows(dtype, self.dtype):
            fail("cannot store {} in {}, which holds {}", dtype, self, self.dtype, code="invalid-argument")
        if isinstance(other, Tensor):
            require_expands(other, self.shape)
            require_one_device(self, other, but_for_numbers=True)
    note_change(self, other, *settings)
    return itself(self)


def divided(self: Tensor, other: Any, *, rounding_mode: Any = None) -> Tensor:
    if proved(rounding_mode is None) and dtype_kind(self.dtype) in ("int", "bool"):
        fail("cannot store a quotient in {}, which holds {}: use `//=`", self, self.dtype, code="invalid-argument")
    return combined(self, other)


def in_place(rule: Rule) -> Rule:
    """The in-place form of a rule whose result has to have the shape of `self`."""

    def method(self: Tensor, *args: Any, **options: Any) -> Tensor:
        result = rule(self, *args, **options)
        if not is_unknown(result):
            message = "cannot store a result of shape {} in {}, which has shape {}"
            require(result.shape == self.shape, message, result.shape, self, self.shape)
        note_change(self, result)
        return itself(self)

    return method


def _lose_shapes(module: Any) -> None:
    for holder in holders_in(module):
        fields = vars(holder)
        for name, value in list(fields.items()):
            if property_of(value, "state") is not None:
                fields[name] = unplaced(tensor(fresh_shape()))


def rebind(target: Any, value: Any) -> None:
    """Make `target` hold what `value` does. It goes on needing gradients if it did, and stays in its module."""
    owner = property_of(target, "owner")
    if owner is not None:
        # It stands for any of the module's parameters.
        restate(owner, device=None, dtype=None, is_contiguous=None)
        if not proved(value.shape == target.shape):
            _lose_shapes(owner)
    if owner is None and property_of(target, "state") is None:
        update(target, passed_on(with_properties(value, state=None), target, "requires_grad"))
    else:
        restate(target, device=property_of(value, "device"), dtype=value.dtype, is_contiguous=None)
        bare = with_properties(unplaced(tensor(value.shape, value.dtype)), batch=None)
        update(target, passed_on(bare, target, "state", "owner"))


def reshaping(rule: Rule) -> Rule:
    """The in-place form of a rule that changes the shape."""

    def method(self: Tensor, *args: Any, **options: Any) -> Tensor:
        rebind(self, rule(self, *args, **options))
        return itself(self)

    return method

"""Ways to turn a function's rule into that of an operator or of an in-place method."""

from typing import Any

from _rules.broadcasting import require_expands
from tenon import dtype_kind, fail, is_unknown, itself, proved, require, torch_result_type, update

from ._arguments import Rule, as_number
from ._promotion import narrows
from ._tensor import Tensor


def _is_operand(value: Any) -> bool:
    return is_unknown(value) or isinstance(value, (Tensor, int, float, complex))


def operator(rule: Rule) -> Rule:
    def method(self: Tensor, other: Any) -> Any:
        if _is_operand(other):
            return rule(self, other)
        return rule(self, as_number(other)) if hasattr(other, "__telltales__") else NotImplemented

    return method


def reflected(rule: Rule) -> Rule:
    def method(self: Tensor, other: Any) -> Any:
        if _is_operand(other):
            return rule(other, self)
        return rule(as_number(other), self) if hasattr(other, "__telltales__") else NotImplemented

    return method


def untouched(self: Tensor, *_settings: Any, **_: Any) -> Tensor:
    """A method that changes only values or flags."""
    return itself(self)


def combined(self: Tensor, *operands: Any, **named: Any) -> Tensor:
    """An elementwise method that takes other tensors into `self`, which cannot grow."""
    for operand in (*operands, *named.values()):
        if not is_unknown(operand) and isinstance(operand, Tensor):
            require_expands(operand, self.shape)
    return itself(self)


def accumulated(self: Tensor, other: Any, *settings: Any, **_: Any) -> Tensor:
    """Like `combined`, for arithmetic, whose result has to fit the dtype of `self`."""
    if not is_unknown(other) and isinstance(other, (Tensor, int, float)):
        dtype = torch_result_type(self, other)
        if narrows(dtype, self.dtype):
            fail("cannot store {} in {}, which holds {}", dtype, self, self.dtype, code="invalid-argument")
        if isinstance(other, Tensor):
            require_expands(other, self.shape)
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
        return itself(self)

    return method


def reshaping(rule: Rule) -> Rule:
    """The in-place form of a rule that changes the shape."""

    def method(self: Tensor, *args: Any, **options: Any) -> Tensor:
        update(self, rule(self, *args, **options))
        return itself(self)

    return method

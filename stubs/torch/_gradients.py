"""Which tensors autograd follows: the property `requires_grad`, and the changes in place that bear on it."""

from typing import Any

from tenon import (
    DType,
    dtype_kind,
    fail,
    has_entered_unknown,
    is_unknown,
    itself,
    note_write,
    property_of,
    proved,
    restate,
    unknown_of,
    update,
    with_properties,
)

from ._contents import forget_contents
from ._modes import MODES


def known_flag(value: Any) -> bool | None:
    if is_unknown(value):
        return None
    return True if proved(value) else False if proved(not value) else None


def _is_traced(x: Any) -> bool:
    return proved(property_of(x, "requires_grad")) and proved(MODES.is_tracing) and not has_entered_unknown()


def traced_from(x: Any, dtype: DType) -> bool | None:
    """Whether a result that takes its values from `x` alone requires gradients."""
    if dtype_kind(dtype) in ("int", "bool") or proved(property_of(x, "requires_grad") is False):
        return False
    return True if dtype_kind(dtype) is not None and _is_traced(x) else None


def unplaced(result: Any) -> Any:
    """A result whose device and gradients do not follow from the operands."""
    return with_properties(result, device=None, requires_grad=None)


def requires_grad(self: Any) -> bool:
    known = property_of(self, "requires_grad")
    return unknown_of(bool) if known is None else known


def set_requires_grad(self: Any, value: Any) -> None:
    wanted, owner = known_flag(value), property_of(self, "owner")
    if owner is not None:
        restate(owner, requires_grad=None)
    elif property_of(self, "state") is not None:
        restate(self, requires_grad=wanted)
    elif wanted is not True and proved(property_of(self, "requires_grad")):
        update(self, with_properties(self, requires_grad=wanted))
    if wanted is not False and owner is None:
        note_write()


def requires_grad_(self: Any, requires_grad: Any = True) -> Any:
    set_requires_grad(self, requires_grad)
    if property_of(self, "state") is not None:
        return itself(self)
    return itself(with_properties(self, requires_grad=known_flag(requires_grad)))


def detach_(self: Any) -> Any:
    return requires_grad_(self, False)


def note_change(target: Any, *sources: Any) -> None:
    """`target` gets other values, which are made from `sources`."""
    forget_contents(target)
    if dtype_kind(target.dtype) in ("int", "bool") or proved(property_of(target, "requires_grad")):
        return
    for source in sources:
        is_plain = not is_unknown(source) and proved(source is None or isinstance(source, (int, float, str)))
        if not (is_plain or proved(property_of(source, "requires_grad") is False or MODES.is_tracing is False)):
            note_write()


def require_untraced(x: Any) -> None:
    if _is_traced(x):
        remedy = ".detach()" if proved(property_of(x, "device") == "cpu") else ".detach().cpu()"
        fail("cannot convert {}, which requires gradients", x, code="gradient-misuse", fixes=((x, remedy),))


def require_graph(x: Any) -> None:
    if proved(property_of(x, "requires_grad") is False):
        message = "has no gradient to find: {} was made from tensors that need none, or under `no_grad`"
        fail(message, x, code="gradient-misuse")

"""A module's parameters and buffers as a whole: converting them, and loading those of another."""

from collections.abc import Iterator
from typing import Any

from tenon import (
    dtype_kind,
    fail,
    forget,
    fresh,
    holders_in,
    is_constant,
    is_unknown,
    passed_on,
    property_of,
    proved,
    repeated,
    restate,
    tensor,
    unknown,
    unknown_of,
    variable,
    variables_of,
)

from torch._arguments import known_tensor
from torch._gradients import unplaced
from torch._modes import SOME_FLOAT


def as_buffer(value: Any) -> Any:
    if not proved(known_tensor(value)) or property_of(value, "state") is not None:
        return value
    held = variable(value, device=property_of(value, "device"))
    return passed_on(held, value, "requires_grad")


def convert(module: Any, **properties: Any) -> None:
    """Give the parameters and buffers another device, dtype or layout."""
    for holder in holders_in(module, "_buffer_names_", "_apply"):
        fields = vars(holder)
        if "_buffer_names_" in fields:
            # What is assigned to a buffer's name is a buffer too.
            for name in holder._buffer_names_:
                if proved(name in fields) and property_of(fields[name], "state") is None:
                    fields[name] = as_buffer(fields[name])
        if not proved(holder._apply.__name__ == "_some_conversion"):
            _lose_plain_tensors(fields)
    restate(module, **properties)


def _lose_plain_tensors(fields: dict[str, Any]) -> None:
    """A module that has its own `_apply` takes more than its parameters along."""
    for name, value in list(fields.items()):
        if proved(known_tensor(value)) and property_of(value, "state") is None:
            dtype = SOME_FLOAT if dtype_kind(value.dtype) == "float" else value.dtype
            fields[name] = unplaced(tensor(value.shape, dtype))


class NamedTensors:
    """`Module._parameters` or `_buffers`, through which they can be replaced."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner

    def __getitem__(self, name: str) -> Any:
        return getattr(self._owner, name) if is_constant(name) else unknown()

    def __setitem__(self, name: str, value: Any) -> None:
        self._owner.register_buffer(name, value)

    def __delitem__(self, name: str) -> None:
        delattr(self._owner, name)

    def __contains__(self, name: str) -> bool:
        return unknown_of(bool)

    def __iter__(self) -> Iterator[str]:
        return iter(repeated(fresh(), lambda _: unknown_of(str)))

    def __len__(self) -> int:
        return fresh()

    def update(self, values: Any) -> None:
        for name, value in dict(values).items():
            self[name] = value

    def __getattr__(self, name: str) -> Any:
        return unknown()


def _has_own_format(module: Any) -> bool:
    return bool(holders_in(module, "_load_from_state_dict", "_save_to_state_dict", "state_dict", "_has_state_hook_"))


def _editing(name: str) -> Any:
    def edit(self: "StateDict", *args: Any, **kwargs: Any) -> Any:
        self._weights_ = {}
        return getattr(dict, name)(self, *args, **kwargs)

    return edit


class StateDict(dict[str, Any]):
    """Its keys are unknown. Until it is edited, it remembers the weights that it was made from."""

    def __init__(self, module: Any) -> None:
        entries: dict[str, Any] = {}
        forget(entries)
        dict.update(self, entries)
        self._weights_ = {} if _has_own_format(module) else variables_of(module)

    def __getitem__(self, name: Any) -> Any:
        weights = self._weights_
        if is_unknown(weights) or not (is_constant(name) and proved(name in weights)):
            return unknown()
        return unplaced(tensor(weights[name].shape))

    __setitem__ = _editing("__setitem__")
    __delitem__ = _editing("__delitem__")
    clear = _editing("clear")
    pop = _editing("pop")
    popitem = _editing("popitem")
    update = _editing("update")


def require_same_weights(module: Any, saved: Any) -> None:
    if is_unknown(saved) or not proved(isinstance(saved, StateDict)) or _has_own_format(module):
        return
    theirs = saved._weights_
    if is_unknown(theirs) or not is_constant(len(theirs)):
        return
    for name, ours in variables_of(module).items():
        if name in theirs and property_of(ours, "is_parameter") and proved(ours.shape != theirs[name].shape):
            fail("has `{}` of shape {}, but the saved one has shape {}", name, ours.shape, theirs[name].shape)

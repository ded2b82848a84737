"""The base of all layers. Children, parameters and buffers are ordinary fields."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from tenon import (
    DType,
    dtype_kind,
    dtype_named,
    fresh,
    fresh_shape,
    is_constant,
    is_dtype,
    is_unknown,
    proved,
    repeated,
    tensor,
    unknown,
    unknown_of,
    update,
)

from torch import Tensor
from torch._inert import first_argument, nothing
from torch._promotion import chosen
from torch.utils.hooks import RemovableHandle

from ._children import Children
from ._hooks import Hooks, add_hook

_Self = TypeVar("_Self", bound="Module")


def _some_tensors(self: "Module", recurse: Any = True) -> Iterator[Tensor]:
    return iter(repeated(fresh(), lambda _: tensor(fresh_shape())))


def _some_named_tensors(self: "Module", *_: Any, **__: Any) -> Iterator[tuple[str, Tensor]]:
    return iter(repeated(fresh(), lambda _: (unknown_of(str), tensor(fresh_shape()))))


def _hook_outside_forward(self: "Module", *_: Any, **__: Any) -> RemovableHandle:
    return RemovableHandle()


def _converter(name: str) -> Callable[..., Any]:
    def convert(self: "Module") -> "Module":
        return self.to(dtype_named(name))

    return convert


class Module:
    # Callers switch these, so a method that is read with no caller may meet either value.
    __arrays__ = "torch"
    __stable__ = True
    __varying__ = ("training",)
    training = True
    _hooks_: Hooks | None = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        pass

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if self._hooks_ is None:
            return self.forward(*args, **kwargs)
        return self._hooks_.call(self, args, kwargs)

    _call_impl = __call__

    def _no_forward_(self, *args: Any, **kwargs: Any) -> Any:
        return unknown("is left to subclasses")

    forward: Callable[..., Any] = _no_forward_

    # Children. Containers override the first four methods.

    def _slots_(self) -> list[tuple[str, Any]]:
        """The name and value of each child. An unknown field may be one or not."""
        slots: list[tuple[str, Any]] = []
        for name, value in vars(self).items():
            if proved(not isinstance(value, Module)):
                continue
            if is_unknown(value):
                slots.extend(perhaps((name, value)))
            elif isinstance(value, Module):
                slots.append((name, value))
        return slots

    def _known_children_(self) -> list[Any]:
        return [value for value in vars(self).values() if is_module(value)]

    def _child_(self, name: str) -> Any:
        return getattr(self, name)

    def add_module(self, name: str, module: Any) -> None:
        setattr(self, name, module)

    def register_module(self, name: str, module: Any) -> None:
        self.add_module(name, module)

    @property
    def _modules(self) -> Children:
        return Children(self)

    def named_children(self) -> Iterator[tuple[str, Any]]:
        return iter(self._slots_())

    def children(self) -> Iterator[Any]:
        return iter([child for _, child in self._slots_()])

    def _collect_(self, found: list[Any]) -> list[Any]:
        found.append(self)
        for child in self._known_children_():
            child._collect_(found)
        return found

    def modules(self) -> Iterator[Any]:
        return iter(self._collect_([]))

    def named_modules(
        self, memo: Any = None, prefix: str = "", remove_duplicate: Any = True
    ) -> Iterator[tuple[str, Any]]:
        found = [(prefix, self)]
        start = prefix + "." if prefix else ""
        for name, child in self._slots_():
            if is_module(child):
                found.extend(child.named_modules(memo, start + name))
        return iter(found)

    def get_submodule(self, target: str) -> Any:
        if not is_constant(target):
            return unknown("is given a name that is not known")
        found = self
        for name in target.split(".") if target else []:
            found = found._child_(name)
        return found

    get_parameter = get_submodule
    get_buffer = get_submodule

    def set_submodule(self, target: str, module: Any, strict: Any = False) -> None:
        parent, _, name = target.rpartition(".")
        self.get_submodule(parent).add_module(name, module)

    def apply(self: _Self, fn: Callable[[Any], Any]) -> _Self:
        for child in self._known_children_():
            child.apply(fn)
        fn(self)
        return self

    def train(self: _Self, mode: bool = True) -> _Self:
        self.training = mode
        for child in self._known_children_():
            child.train(mode)
        return self

    def eval(self: _Self) -> _Self:
        self.train(False)
        return self

    # Parameters and buffers

    def register_buffer(self, name: str, tensor: Any, persistent: Any = True) -> None:
        setattr(self, name, tensor)

    def register_parameter(self, name: str, param: Any) -> None:
        setattr(self, name, param)

    parameters = _some_tensors
    buffers = _some_tensors
    named_parameters = _some_named_tensors
    named_buffers = _some_named_tensors

    @property
    def _parameters(self) -> Any:
        return unknown()

    _buffers = _parameters
    _non_persistent_buffers_set = _parameters
    _forward_hooks = _parameters
    _forward_pre_hooks = _parameters

    def state_dict(self, *_: Any, **__: Any) -> Any:
        return unknown("gathers the weights at run time")

    def load_state_dict(self, state_dict: Any, strict: Any = True, assign: Any = False) -> Any:
        return unknown("compares the keys at run time")

    def _convert_(self, dtype: DType) -> None:
        for module in self._collect_([]):
            for value in vars(module).values():
                if not is_unknown(value) and proved(isinstance(value, Tensor)) and dtype_kind(value.dtype) == "float":
                    update(value, tensor(value.shape, dtype))

    def to(self: _Self, *args: Any, dtype: DType = None, **_: Any) -> _Self:
        for argument in args:
            if is_dtype(argument):
                dtype = argument
            elif not is_unknown(argument) and proved(isinstance(argument, Tensor)):
                dtype = argument.dtype
            elif proved(argument is float):
                dtype = argument
        if not proved(dtype is None):
            self._convert_(chosen(dtype, None))
        return self

    type = to
    half = _converter("float16")
    bfloat16 = _converter("bfloat16")
    float = _converter("float32")
    double = _converter("float64")

    cpu = first_argument
    cuda = first_argument
    xpu = first_argument
    to_empty = first_argument
    share_memory = first_argument
    requires_grad_ = first_argument
    _apply = first_argument

    compile = nothing
    zero_grad = nothing
    _load_from_state_dict = nothing
    _save_to_state_dict = nothing

    def extra_repr(self) -> str:
        return unknown_of(str)

    def _get_name(self) -> str:
        return type(self).__name__

    # Hooks

    def _own_hooks_(self) -> Hooks:
        if self._hooks_ is None:
            self._hooks_ = Hooks()
        return self._hooks_

    def register_forward_pre_hook(
        self, hook: Any, *, prepend: bool = False, with_kwargs: bool = False
    ) -> RemovableHandle:
        return add_hook(self._own_hooks_().before, hook, prepend, with_kwargs)

    def register_forward_hook(
        self, hook: Any, *, prepend: bool = False, with_kwargs: bool = False, always_call: Any = False
    ) -> RemovableHandle:
        return add_hook(self._own_hooks_().after, hook, prepend, with_kwargs)

    register_backward_hook = _hook_outside_forward
    register_full_backward_hook = _hook_outside_forward
    register_full_backward_pre_hook = _hook_outside_forward
    register_state_dict_pre_hook = _hook_outside_forward
    register_state_dict_post_hook = _hook_outside_forward
    register_load_state_dict_pre_hook = _hook_outside_forward
    register_load_state_dict_post_hook = _hook_outside_forward
    _register_state_dict_hook = _hook_outside_forward
    _register_load_state_dict_pre_hook = _hook_outside_forward


def is_module(value: Any) -> bool:
    """Whether `value` is known to be a module. It may be one on some paths only."""
    return not is_unknown(value) and isinstance(value, Module)


def perhaps(item: Any) -> list[Any]:
    """A list that may hold `item`."""
    return repeated(fresh(), lambda _: item)

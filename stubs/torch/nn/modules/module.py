"""The base of all layers. Children, parameters and buffers are ordinary fields."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from tenon import (
    DType,
    dtype_named,
    forget,
    fresh,
    fresh_shape,
    is_constant,
    is_dtype,
    is_own_code,
    is_unknown,
    proved,
    repeated,
    restate,
    tensor,
    unknown,
    unknown_of,
    with_properties,
)

from torch import Tensor
from torch._conversions import destination
from torch._creation import TensorType
from torch._devices import chosen_device
from torch._gradients import known_flag
from torch._inert import first_argument, nothing
from torch._modes import IS_SCRIPT, add_backward_hook
from torch._promotion import chosen
from torch.utils.hooks import RemovableHandle

from ._children import Children
from ._hooks import Hooks, add_hook
from ._weights import NamedTensors, StateDict, as_buffer, convert, require_same_weights

_Self = TypeVar("_Self", bound="Module")


def _some_tensor(owner: "Module") -> Tensor:
    return with_properties(tensor(fresh_shape()), owner=owner)


def _some_tensors(self: "Module", recurse: Any = True) -> Iterator[Tensor]:
    return iter(repeated(fresh(), lambda _: _some_tensor(self)))


def _some_named_tensors(self: "Module", *_: Any, **__: Any) -> Iterator[tuple[str, Tensor]]:
    return iter(repeated(fresh(), lambda _: (unknown_of(str), _some_tensor(self))))


def _backward_hook(self: "Module", hook: Any, *_: Any, **__: Any) -> RemovableHandle:
    add_backward_hook(hook)
    return RemovableHandle()


def _state_hook(self: "Module", hook: Any, *_: Any, **__: Any) -> RemovableHandle:
    forget(hook)
    object.__setattr__(self, "_has_state_hook_", True)
    return RemovableHandle()


def _converter(**properties: Any) -> Callable[..., Any]:
    def method(self: "Module", *_: Any, **__: Any) -> "Module":
        convert(self, **properties)
        return self

    return method


def _some_conversion(self: "Module", *_: Any, **__: Any) -> "Module":
    restate(self, device=None, dtype=None, is_contiguous=None)
    return self


def _register(module: "Module", name: str, value: Any) -> None:
    """It does not go through `__setattr__`."""
    if is_constant(name):
        object.__setattr__(module, name, value)
    else:
        setattr(module, name, value)


class Module:
    # Callers switch these, so a method that is read with no caller may meet either value.
    __arrays__ = "torch"
    __stable__ = True
    __varying__ = ("training",)
    __holds__ = "_layers_"
    training = True
    _buffer_names_: tuple[str, ...] = ()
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
        _register(self, name, module)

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
        found = self._collect_([])
        return iter(found + _unseen_in(found, unknown()))

    def named_modules(
        self, memo: Any = None, prefix: str = "", remove_duplicate: Any = True
    ) -> Iterator[tuple[str, Any]]:
        found = [(prefix, self)]
        start = prefix + "." if prefix else ""
        for name, child in self._slots_():
            if is_module(child):
                found.extend(child.named_modules(memo, start + name))
        return iter(found + _unseen_in([self], (unknown_of(str), unknown())))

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
        _register(self, name, as_buffer(tensor))
        if is_constant(name) and proved(name not in self._buffer_names_):
            _register(self, "_buffer_names_", (*self._buffer_names_, name))

    def register_parameter(self, name: str, param: Any) -> None:
        _register(self, name, param)

    parameters = _some_tensors
    buffers = _some_tensors
    named_parameters = _some_named_tensors
    named_buffers = _some_named_tensors

    @property
    def _parameters(self) -> Any:
        return NamedTensors(self)

    _buffers = _parameters
    _non_persistent_buffers_set = property(lambda self: unknown())
    _forward_hooks = _non_persistent_buffers_set
    _forward_pre_hooks = _non_persistent_buffers_set

    def state_dict(self, *args: Any, **options: Any) -> Any:
        return StateDict(self) if IS_SCRIPT and not args and not options else unknown("gathers the weights at run time")

    def load_state_dict(self, state_dict: Any, strict: Any = True, assign: Any = False) -> Any:
        require_same_weights(self, state_dict)
        if not proved(not assign):
            _some_conversion(self)
        return unknown("compares the keys at run time")

    def to(self: _Self, *args: Any, device: Any = None, dtype: DType = None, **options: Any) -> _Self:
        new_dtype, kind = destination(args, None, "")
        new_dtype, kind = chosen(dtype, new_dtype), chosen_device(device, kind)
        if new_dtype is not None:
            convert(self, dtype=new_dtype)
        if kind != "":
            convert(self, device=kind)
        if "memory_format" in options:
            restate(self, is_contiguous=None)
        return self

    def type(self: _Self, dst_type: Any) -> _Self:
        if not is_unknown(dst_type) and isinstance(dst_type, TensorType):
            return self.to(dst_type._kind_, dst_type.dtype)
        return self.to(dst_type if is_dtype(dst_type) else unknown())

    def requires_grad_(self: _Self, requires_grad: Any = True) -> _Self:
        restate(self, requires_grad=known_flag(requires_grad))
        return self

    half = _converter(dtype=dtype_named("float16"))
    bfloat16 = _converter(dtype=dtype_named("bfloat16"))
    float = _converter(dtype=dtype_named("float32"))
    double = _converter(dtype=dtype_named("float64"))
    cpu = _converter(device="cpu")
    cuda = _converter(device="cuda")
    xpu = _converter(device=None)
    to_empty = to
    share_memory = first_argument
    _apply = _some_conversion

    compile = nothing
    zero_grad = nothing
    _load_from_state_dict = nothing
    _save_to_state_dict = nothing

    def extra_repr(self) -> str:
        return unknown_of(str)

    def _get_name(self) -> str:
        return self.__class__.__name__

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

    register_backward_hook = _backward_hook
    register_full_backward_hook = _backward_hook
    register_full_backward_pre_hook = _backward_hook
    register_state_dict_pre_hook = _state_hook
    register_state_dict_post_hook = _state_hook
    register_load_state_dict_pre_hook = _state_hook
    register_load_state_dict_post_hook = _state_hook
    _register_state_dict_hook = _state_hook
    _register_load_state_dict_pre_hook = _state_hook


def is_module(value: Any) -> bool:
    """Whether `value` is known to be a module. It may be one on some paths only."""
    return not is_unknown(value) and isinstance(value, Module)


def _unseen_in(modules: list[Any], item: Any) -> list[Any]:
    """Stands for the layers that unknown children may add. Installed code, which only sets layers up, is spared."""
    if not is_own_code():
        return []
    fields = [value for module in modules for value in (*vars(module).values(), *vars(module).get("_layers_", ()))]
    is_open = not is_constant(len(fields)) or any([is_unknown(value) for value in fields])
    return perhaps(item) if is_open else []


def perhaps(item: Any) -> list[Any]:
    """A list that may hold `item`."""
    return repeated(fresh(), lambda _: item)

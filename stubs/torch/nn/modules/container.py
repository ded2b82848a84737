"""Containers. Their layers are kept in a plain list or dict, whose length need not be known."""

from collections.abc import Iterator
from typing import Any, TypeVar

from tenon import fail, forget, is_constant, is_unknown, property_of, proved

from torch._arguments import known_tensor

from ..parameter import Parameter
from .module import Module, is_module, perhaps

_Self = TypeVar("_Self", bound="_LayerList")


class _LayerList(Module):
    """Layers in order. One that has a name other than its position is also a field."""

    _layers_: list[Any]
    _positions_: dict[str, int]

    def __init__(self, layers: Any = None) -> None:
        object.__setattr__(self, "_layers_", [] if proved(layers is None) else list(layers))
        object.__setattr__(self, "_positions_", {})

    def _position_(self, name: str) -> int | None:
        """Where the layer called `name` is. A name that is not known is taken to be new."""
        if not is_constant(name):
            return None
        if proved(name in self._positions_):
            return self._positions_[name]
        if name.isdigit() and proved(int(name) < len(self._layers_) and int(name) not in self._positions_.values()):
            return int(name)
        return None

    def _slots_(self) -> list[tuple[str, Any]]:
        names = {position: name for name, position in self._positions_.items()}
        return [(names.get(position, str(position)), layer) for position, layer in enumerate(self._layers_)]

    def _known_children_(self) -> list[Any]:
        return [layer for layer in self._layers_ if is_module(layer)]

    def _child_(self, name: str) -> Any:
        position = self._position_(name)
        return getattr(self, name) if position is None else self._layers_[position]

    def add_module(self, name: str, module: Any) -> None:
        position = self._position_(name)
        if position is None:
            position = len(self._layers_)
            self._layers_.append(module)
        else:
            self._layers_[position] = module
        if is_constant(name) and not (name.isdigit() and proved(int(name) == position)):
            self._positions_[name] = position
            object.__setattr__(self, name, module)

    def __setattr__(self, name: str, value: Any) -> None:
        if not is_constant(name):
            forget(self._layers_)
        elif is_module(value) or name in vars(self).get("_positions_", ()):
            self.add_module(name, value)
        else:
            object.__setattr__(self, name, value)
            if is_unknown(value) and "_layers_" in vars(self):
                self._layers_.extend(perhaps(value))

    def __delattr__(self, name: str) -> None:
        position = self._position_(name)
        if position is None:
            forget(self._layers_)
            return
        del self._layers_[position]
        self._positions_.pop(name, None)
        for other, later in list(self._positions_.items()):
            if later > position:
                self._positions_[other] = later - 1

    def children(self) -> Iterator[Any]:
        return iter(self._layers_)

    __iter__ = children

    def __len__(self) -> int:
        return len(self._layers_)

    def __getitem__(self, index: Any) -> Any:
        if not is_unknown(index) and isinstance(index, slice):
            return self._slice_(index)
        return self._layers_[index]

    def _slice_(self, index: slice) -> Any:
        return ModuleList(self._layers_[index])

    def __setitem__(self, index: int, module: Any) -> None:
        self._layers_[index] = module
        for name, position in self._positions_.items():
            object.__setattr__(self, name, self._layers_[position])

    def __delitem__(self, index: Any) -> None:
        del self._layers_[index]
        self._positions_.clear()

    def append(self: _Self, module: Any) -> _Self:
        self._layers_.append(module)
        return self

    def extend(self: _Self, modules: Any) -> _Self:
        self._layers_.extend(list(modules))
        return self

    __iadd__ = extend

    def insert(self: _Self, index: int, module: Any) -> _Self:
        self._layers_.insert(index, module)
        self._positions_.clear()
        return self

    def pop(self, key: Any) -> Any:
        removed = self[key]
        del self[key]
        return removed


class Sequential(_LayerList):
    def __init__(self, *args: Any) -> None:
        if proved(len(args) == 1) and not is_unknown(args[0]) and isinstance(args[0], dict):
            _LayerList.__init__(self)
            for name, layer in args[0].items():
                self.add_module(name, layer)
        else:
            if proved(len(args) == 1) and not is_unknown(args[0]) and proved(isinstance(args[0], (list, tuple))):
                fail("takes its layers one by one: put `*` before the list", code="invalid-argument")
            _LayerList.__init__(self, args)

    def forward(self, input: Any) -> Any:
        for layer in self._layers_:
            input = layer(input)
        return input

    def _slice_(self, index: slice) -> Any:
        # A subclass's slice keeps its class, and so its `forward`.
        if self._positions_ and is_constant(len(self._layers_)):
            return type(self)(dict(self._slots_()[index]))
        return type(self)(*self._layers_[index])

    def __add__(self, other: Any) -> "Sequential":
        return Sequential(*self._layers_, *other)

    def __mul__(self, count: int) -> "Sequential":
        return Sequential(*(self._layers_ * count))

    __rmul__ = __mul__


class ModuleList(_LayerList):
    def __init__(self, modules: Any = None) -> None:
        _LayerList.__init__(self, modules)

    def __add__(self, other: Any) -> "ModuleList":
        return ModuleList([*self._layers_, *other])


def _as_parameter(value: Any) -> Any:
    is_plain = proved(known_tensor(value)) and property_of(value, "state") is None
    return Parameter(value) if is_plain else value


class ParameterList(_LayerList):
    def __init__(self, values: Any = None) -> None:
        _LayerList.__init__(self, None if proved(values is None) else [_as_parameter(value) for value in values])

    def append(self: _Self, module: Any) -> _Self:
        return _LayerList.append(self, _as_parameter(module))

    def extend(self: _Self, modules: Any) -> _Self:
        return _LayerList.extend(self, [_as_parameter(value) for value in modules])

    __iadd__ = extend

    def __setitem__(self, index: int, module: Any) -> None:
        _LayerList.__setitem__(self, index, _as_parameter(module))

    def _slots_(self) -> list[tuple[str, Any]]:
        return []

    def children(self) -> Iterator[Any]:
        return iter([])

    def _slice_(self, index: slice) -> Any:
        return ParameterList(self._layers_[index])


class ModuleDict(Module):
    """Layers by name. Those whose name is known are also fields."""

    _layers_: dict[str, Any]

    def __init__(self, modules: Any = None) -> None:
        object.__setattr__(self, "_layers_", {})
        if not proved(modules is None):
            self.update(modules)

    def _slots_(self) -> list[tuple[str, Any]]:
        return list(self._layers_.items())

    def _known_children_(self) -> list[Any]:
        return [layer for layer in self._layers_.values() if is_module(layer)]

    def __getitem__(self, key: Any) -> Any:
        return self._layers_[key]

    def add_module(self, name: str, module: Any) -> None:
        self._layers_[name] = module
        if is_constant(name):
            object.__setattr__(self, name, module)

    __setitem__ = add_module

    def __setattr__(self, name: str, value: Any) -> None:
        if is_module(value) or proved(name in vars(self).get("_layers_", ())):
            self.add_module(name, value)
        else:
            object.__setattr__(self, name, value)
            if is_unknown(value) and "_layers_" in vars(self):
                forget(self._layers_)

    def __delitem__(self, key: str) -> None:
        del self._layers_[key]

    __delattr__ = __delitem__

    def __contains__(self, key: str) -> bool:
        return key in self._layers_

    def __iter__(self) -> Iterator[str]:
        return iter(self._layers_)

    def __len__(self) -> int:
        return len(self._layers_)

    def keys(self) -> Any:
        return self._layers_.keys()

    def values(self) -> Any:
        return self._layers_.values()

    def items(self) -> Any:
        return self._layers_.items()

    def pop(self, key: str) -> Any:
        return self._layers_.pop(key)

    def clear(self) -> None:
        self._layers_.clear()

    def update(self, modules: Any) -> None:
        if is_unknown(modules):
            forget(self._layers_)
            return
        for name, module in modules.items() if hasattr(modules, "items") else modules:
            self.add_module(name, module)


class ParameterDict(ModuleDict):
    def __init__(self, parameters: Any = None) -> None:
        ModuleDict.__init__(self, parameters)

    def add_module(self, name: str, module: Any) -> None:
        ModuleDict.add_module(self, name, _as_parameter(module))

    __setitem__ = add_module

    def _slots_(self) -> list[tuple[str, Any]]:
        return []

    def get(self, key: str, default: Any = None) -> Any:
        return self._layers_.get(key, default)

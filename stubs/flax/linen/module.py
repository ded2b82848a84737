"""The base of linen's modules. One that no `init` or `apply` has bound makes its parameters afresh."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
from _rules.axes import are_constant
from jax._operands import is_array, make
from jax._pytree import class_of
from tenon import (
    dtype_kind,
    dtype_named,
    duplicate,
    field_names,
    is_constant,
    is_unknown,
    make_dataclass,
    proved,
    require,
    unknown,
    unknown_of,
)

from ._scope import DenyList, Missing, Scope, Variable, context, is_listed

_ALL_BUT_INTERMEDIATES = DenyList("intermediates")


class _Inherited:
    """The default of `parent`: the module that is running."""


def scope_of(module: Any) -> Scope | None:
    scope = None if is_unknown(module) else module._scope_
    return scope if proved(isinstance(scope, Scope)) else None


def _bind(module: Any, scope: Scope) -> Any:
    """Give `module` its scope, and the unbound modules among its fields theirs."""
    module._scope_ = scope
    if not module._is_layer_:
        for name in field_names(module)[2:]:
            _adopt_attribute(module, name)
    return module


def _unbound_copy(module: Any) -> Any:
    made = duplicate(module, False)
    made._scope_, made._is_set_up_ = None, False
    return made


def _adopted(parent: Any, name: str, value: Any) -> Any:
    if is_unknown(value):
        return value
    if isinstance(value, Module):
        if not proved(value._scope_ is None):
            return value
        for original, child in parent._scope_.adopted:
            if proved(original is value):
                return child
        child = _unbound_copy(value)
        # What `setup` makes is new, and needs no record.
        if parent._is_set_up_ is False:
            parent._scope_.adopted.append((value, child))
        child.parent, child.name = parent, name
        return _bind(child, parent._scope_.child(name))
    kind = class_of(value)
    if kind is dict and are_constant(list(value)):
        # The keys' order names a module that is held twice.
        items = {key: _adopted(parent, f"{name}_{key}", value[key]) for key in sorted(value)}
        return {key: items[key] for key in value}
    if (kind is list or kind is tuple) and is_constant(len(value)):
        return kind([_adopted(parent, f"{name}_{at}", item) for at, item in enumerate(value)])
    return value


def _adopt_attribute(module: Any, name: str) -> None:
    value = object.__getattribute__(module, name)
    if not is_unknown(value) and proved(isinstance(value, (Module, list, tuple, dict))):
        setattr(module, name, _adopted(module, name, value))


def _run_setup(module: Any) -> None:
    outer = context.module
    module._is_set_up_, module._counts_, context.module = True, None, module
    module.setup()
    context.module = outer
    if scope_of(module) is not None:
        fields = field_names(module)
        for name in list(vars(module)):
            if is_constant(name) and name not in fields and not name.endswith("_"):
                _adopt_attribute(module, name)


def _after_setup(module: Any, name: str) -> Any:
    """`__getattribute__` for a module that has a `setup`, which runs when something that it may set is first read."""
    if not name.endswith("_"):
        is_set_up = object.__getattribute__(module, "_is_set_up_")
        if (
            not is_unknown(is_set_up)
            and not is_set_up
            and name not in field_names(module)
            and not hasattr(Module, name)
        ):
            _run_setup(module)
    return object.__getattribute__(module, name)


def _note_result(module: Any, result: Any) -> None:
    scope = scope_of(module)
    if scope is not None and is_unknown(result):
        scope.admit_more()


def compact(fun: Any) -> Any:
    def method(self: Any, *args: Any, **kwargs: Any) -> Any:
        outer = context.module
        if scope_of(self) is None:
            context.module = None
            result = fun(self, *args, **kwargs)
        else:
            counts = self._counts_
            # Each call names its children from the start, and so shares their parameters with the last.
            self._counts_, context.module = {} if counts is None else counts, self
            result = fun(self, *args, **kwargs)
            self._counts_ = counts
            _note_result(self, result)
        context.module = outer
        return result

    return method


def merge_param(name: str, a: Any, b: Any) -> Any:
    return b if a is None else a


def existing_parameter(module: Any, fresh: Any, *names: Any) -> Any:
    """The parameter that `module` has under these names. `fresh` is stored, and given back, if it has none."""
    scope = scope_of(module)
    if scope is None:
        return fresh
    found = scope.get("params", *names)
    if is_unknown(found):
        # Parameters from elsewhere have the same shapes, but may have been cast.
        if not is_array(fresh):
            return found
        return make(fresh.shape, dtype_named("a floating dtype") if dtype_kind(fresh.dtype) == "float" else None)
    if found is not Missing:
        return found
    scope.require_parameters()
    scope.put(fresh, "params", *names)
    return fresh


def _run(module: Any, scope: Scope, method: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if is_unknown(module) or is_unknown(method):
        return unknown()
    outer = context.module, context.is_stacked
    context.module, context.is_stacked = None, False
    bound = _bind(_unbound_copy(module), scope)
    if method is None:
        result = bound(*args, **kwargs)
    elif isinstance(method, str):
        result = getattr(bound, method)(*args, **kwargs)
    else:
        result = getattr(method, "__func__", method)(bound, *args, **kwargs)
    context.module, context.is_stacked = outer
    _note_result(bound, result)
    return result


@dataclass(kw_only=True)
class _Fields:
    parent: Any = _Inherited
    name: Any = None


class Module(_Fields):
    __arrays__ = "jax"
    _scope_: Any = None
    _is_set_up_ = False
    # While a compact method runs, how many children of each class it has made.
    _counts_: Any = None
    # The library's own layers hold no modules in their fields.
    _is_layer_ = False
    # What a lifted transformation calls the class.
    _prefix_ = ""

    __getattribute__ = object.__getattribute__

    def __init_subclass__(cls, kw_only: Any = False, **_: Any) -> None:
        make_dataclass(cls, True, False, kw_only)
        if cls.setup is not Module.setup:
            cls.__getattribute__ = _after_setup  # type: ignore[assignment,method-assign]

    def __post_init__(self) -> None:
        parent = context.module if self.parent is _Inherited else self.parent
        self.parent, scope = parent, None if proved(parent is None) else scope_of(parent)
        if scope is None:
            return
        if self.name is None:
            counts = parent._counts_
            # In `setup` the attribute that it is stored in will name it.
            if counts is None:
                return
            prefix = self._prefix_ or type(self).__name__
            count = counts.get(prefix, 0)
            counts[prefix], self.name = count + 1, f"{prefix}_{count}"
        _bind(self, scope.child(self.name))

    def setup(self) -> None:
        pass

    def param(self, name: Any, init_fn: Any, *init_args: Any, unbox: Any = True, **init_kwargs: Any) -> Any:
        fresh = init_fn(jax.random.key(0), *init_args, **init_kwargs)
        found = existing_parameter(self, fresh, name)
        if is_array(fresh) and is_array(found):
            message = 'needs "{}" to have shape {}, but it was initialised with {}'
            require(found.shape == fresh.shape, message, name, fresh.shape, found.shape)
        return found

    def variable(self, col: Any, name: Any, init_fn: Any = None, *args: Any, unbox: Any = True, **kwargs: Any) -> Any:
        scope = scope_of(self)
        found = unknown() if scope is None else scope.get(col, name)
        if scope is not None and not is_unknown(found) and found is Missing:
            found = unknown() if init_fn is None else init_fn(*args, **kwargs)
            scope.put(found, col, name)
        return Variable(scope, col, name, found)

    def get_variable(self, col: Any, name: Any, default: Any = None) -> Any:
        scope = scope_of(self)
        found = unknown() if scope is None else scope.get(col, name)
        return default if not is_unknown(found) and found is Missing else found

    def has_variable(self, col: Any, name: Any) -> bool:
        found = self.get_variable(col, name, Missing)
        return unknown_of(bool) if is_unknown(found) else found is not Missing

    def put_variable(self, col: Any, name: Any, value: Any) -> None:
        scope = scope_of(self)
        if scope is not None:
            scope.put(value, col, name)

    def sow(self, col: Any, name: Any, value: Any, *_: Any, **__: Any) -> bool:
        self.put_variable(col, name, unknown())
        return self.is_mutable_collection(col)

    def perturb(self, name: Any, value: Any, collection: Any = "perturbations") -> Any:
        self.put_variable(collection, name, value)
        return value

    def is_mutable_collection(self, col: Any) -> bool:
        scope = scope_of(self)
        return unknown_of(bool) if scope is None else is_listed(col, scope.mutable)

    def is_initializing(self) -> bool:
        scope = scope_of(self)
        return unknown_of(bool) if scope is None else scope.is_initializing

    def has_rng(self, name: Any) -> bool:
        return unknown_of(bool)

    def make_rng(self, name: Any = "params") -> Any:
        # It is a key of the kind that `apply` was given.
        return unknown()

    def clone(self, *, parent: Any = None, _deep_clone: Any = False, **updates: Any) -> Any:
        fields = {name: getattr(self, name) for name in field_names(self)}
        return type(self)(**{**fields, "parent": parent, **updates})

    def copy(self, *, parent: Any = _Inherited, name: Any = None, **updates: Any) -> Any:
        return self.clone(parent=parent, name=name, **updates)

    def bind(self, variables: Any, *_: Any, rngs: Any = None, mutable: Any = False) -> Any:
        return _bind(_unbound_copy(self), Scope(duplicate(variables, True), mutable, False))

    def init_with_output(
        self,
        rngs: Any,
        *args: Any,
        method: Any = None,
        mutable: Any = _ALL_BUT_INTERMEDIATES,
        capture_intermediates: Any = False,
        **kwargs: Any,
    ) -> tuple[Any, Any]:
        variables: dict[str, Any] = {}
        return _run(self, Scope(variables, mutable, True), method, args, kwargs), variables

    def init(self, rngs: Any, *args: Any, **kwargs: Any) -> Any:
        return self.init_with_output(rngs, *args, **kwargs)[1]

    def apply(
        self,
        variables: Any,
        *args: Any,
        rngs: Any = None,
        method: Callable[..., Any] | str | None = None,
        mutable: Any = False,
        capture_intermediates: Any = False,
        **kwargs: Any,
    ) -> Any:
        if proved(mutable is False and not capture_intermediates):
            return _run(self, Scope(variables, False, False), method, args, kwargs)
        changed = duplicate(variables, True)
        result = _run(self, Scope(changed, mutable, False), method, args, kwargs)
        if is_unknown(mutable) or is_unknown(capture_intermediates):
            return unknown()
        if mutable is False and not capture_intermediates:
            return result
        if is_unknown(changed) or capture_intermediates or not is_constant(len(changed)):
            return result, unknown()
        return result, {name: held for name, held in changed.items() if is_listed(name, mutable)}

    def tabulate(self, *_: Any, **__: Any) -> str:
        return unknown_of(str)

"""Where a module's variables are kept during one `init` or `apply`."""

from typing import Any

from tenon import duplicate, fail, forget, is_constant, is_unknown, proved, unknown, unknown_of


class Missing:
    """Stands for a variable that is known not to be there."""


class DenyList:
    def __init__(self, deny: Any) -> None:
        self.deny = deny


def is_listed(collection: Any, among: Any) -> bool:
    """Whether a filter, such as `mutable`, takes in `collection`."""
    if is_unknown(among):
        return unknown_of(bool)
    if isinstance(among, DenyList):
        return not is_listed(collection, among.deny)
    if isinstance(among, bool):
        return among
    return collection == among if isinstance(among, str) else collection in among


class Context:
    def __init__(self) -> None:
        # The module whose `setup` or compact method is running: the parent of those that are made.
        self.module: Any = None
        # Inside a lifted `scan` or `vmap` the variables have axes that the module does not see.
        self.is_stacked = False


context = Context()


class Scope:
    def __init__(self, variables: Any, mutable: Any, is_initializing: bool) -> None:
        self.variables = variables
        self.mutable = mutable
        self.is_initializing = is_initializing
        self.path: tuple[Any, ...] = ()
        # Each module that was found in a field or an attribute, with its bound copy, which all who hold it share.
        self.adopted: list[tuple[Any, Any]] = []

    def child(self, name: Any) -> "Scope":
        made = duplicate(self, False)
        made.path = (*self.path, name)
        return made

    def admit_more(self) -> None:
        """Code that was not followed may have made parameters here."""
        self.put(None, "params", unknown())

    def get(self, collection: Any, *names: Any) -> Any:
        """A variable, `Missing`, or an unknown value."""
        node = self.variables
        for key in (collection, *self.path, *names):
            if is_unknown(node) or not is_constant(key):
                return unknown()
            node = node.get(key, Missing)
            if proved(node is Missing):
                return Missing
        return node if proved(not context.is_stacked) else unknown()

    def put(self, value: Any, collection: Any, *names: Any) -> None:
        if proved(not is_listed(collection, self.mutable)):
            return
        node, keys = self.variables, (collection, *self.path, *names)
        for key in keys[:-1]:
            if is_unknown(node) or not is_constant(key):
                return forget(node)
            node = node.setdefault(key, {})
        if is_unknown(node) or not is_constant(keys[-1]):
            return forget(node)
        node[keys[-1]] = value if proved(not context.is_stacked) else unknown()

    def require_parameters(self) -> None:
        """Refuse the parameters themselves where the dict of all collections is due."""
        held = self.variables
        if self.is_initializing:
            return
        if proved(len(held) > 0 and "params" not in held and not is_listed("params", self.mutable)):
            fail('finds no "params" among the variables: pass `{"params": params}`', code="invalid-argument")


class Variable:
    def __init__(self, scope: Scope | None, collection: Any, name: Any, value: Any) -> None:
        self._scope = scope
        self.collection = collection
        self.name = name
        self._value = value

    @property
    def value(self) -> Any:
        return self._value

    @value.setter
    def value(self, value: Any) -> None:
        self._value = value
        if self._scope is not None:
            self._scope.put(value, self.collection, self.name)

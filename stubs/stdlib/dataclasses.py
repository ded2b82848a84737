"""Data classes. The evaluator supplies their constructors."""

from typing import Any

from tenon import declared_class, duplicate, field_names, form, is_constant, is_unknown, make_dataclass, proved, unknown

MISSING = form("MISSING")
InitVar = form("InitVar")
KW_ONLY = form("KW_ONLY")


class FrozenInstanceError(AttributeError): ...


class Field:
    name: str
    _owner_: Any

    def __init__(
        self,
        *,
        default: Any = MISSING,
        default_factory: Any = MISSING,
        init: Any = True,
        kw_only: Any = False,
        metadata: Any = None,
        **_: Any,
    ) -> None:
        self.default = default
        self.default_factory = default_factory
        self.init = init
        self.kw_only = kw_only
        self.metadata = {} if metadata is None else metadata

    @property
    def type(self) -> Any:
        for base in self._owner_.__mro__[:-1]:
            annotations = base.__annotations__
            if is_unknown(annotations):
                break
            if self.name in annotations:
                return annotations[self.name]
        return unknown()


field = Field


def _declared(cls: Any, name: str) -> Field:
    written = getattr(cls, name, MISSING)
    is_options = not is_unknown(written) and isinstance(written, Field)
    found = Field(**vars(written)) if is_options else Field(default=written)
    found.name, found._owner_ = name, cls
    return found


def dataclass(cls: Any = None, *, init: Any = True, frozen: Any = False, kw_only: Any = False, **_: Any) -> Any:
    def decorate(cls: Any) -> Any:
        return make_dataclass(cls, init, frozen, kw_only)

    return decorate if cls is None else decorate(cls)


def is_dataclass(obj: Any) -> Any:
    return unknown() if is_unknown(obj) else field_names(obj) is not None


def fields(obj: Any) -> tuple[Field, ...]:
    cls = obj if isinstance(obj, type) else type(obj)
    return tuple([_declared(cls, name) for name in field_names(obj)])


def _fields_by_name(cls: Any) -> dict[str, Field]:
    """The evaluator gives this as `__dataclass_fields__`."""
    return {found.name: found for found in fields(cls)}


def _pairs(obj: Any) -> list[tuple[str, Any]]:
    return [(name, getattr(obj, name)) for name in field_names(obj)]


def _converted(value: Any, make: Any) -> Any:
    """A copy, in which `make` has turned each dataclass's names and values into something else."""
    if is_constant(value) or is_unknown(value):
        return value
    if proved(not isinstance(value, type)) and proved(field_names(value) is not None):
        return make([(name, _converted(inner, make)) for name, inner in _pairs(value)])
    if proved(type(value) is list or type(value) is tuple) and is_constant(len(value)):
        return type(value)([_converted(item, make) for item in value])
    if proved(type(value) is dict) and is_constant(len(value)):
        return {key: _converted(item, make) for key, item in value.items()}
    return duplicate(value, True)


def asdict(obj: Any, *, dict_factory: Any = dict) -> Any:
    return unknown() if is_unknown(obj) else _converted(obj, dict_factory)


def astuple(obj: Any, *, tuple_factory: Any = tuple) -> Any:
    return unknown() if is_unknown(obj) else _converted(obj, lambda pairs: tuple_factory([pair[1] for pair in pairs]))


def replace(obj: Any, /, **changes: Any) -> Any:
    kind = declared_class(obj) if is_unknown(obj) else type(obj)
    if kind is None:
        return unknown()
    kept = {found.name: getattr(obj, found.name) for found in fields(kind) if found.init}
    return kind(**{**kept, **changes})

"""Data classes. The evaluator supplies their constructors."""

from typing import Any

from tenon import field_names, form, is_unknown, make_dataclass, unknown

MISSING = form("MISSING")
InitVar = form("InitVar")
KW_ONLY = form("KW_ONLY")


class Field:
    name: str

    def __init__(
        self,
        *,
        default: Any = MISSING,
        default_factory: Any = MISSING,
        init: Any = True,
        kw_only: Any = False,
        **_: Any,
    ) -> None:
        self.default = default
        self.default_factory = default_factory
        self.init = init
        self.kw_only = kw_only


field = Field


def _declared(cls: Any, name: str) -> Field:
    written = getattr(cls, name, MISSING)
    is_options = not is_unknown(written) and isinstance(written, Field)
    found = Field(**vars(written)) if is_options else Field(default=written)
    found.name = name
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


def asdict(obj: Any) -> dict[str, Any]:
    return {name: getattr(obj, name) for name in field_names(obj)}


def astuple(obj: Any) -> tuple[Any, ...]:
    return tuple(asdict(obj).values())


def replace(obj: Any, /, **changes: Any) -> Any:
    return unknown() if is_unknown(obj) else type(obj)(**{**asdict(obj), **changes})

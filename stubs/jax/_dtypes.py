"""JAX's dtypes: 32 bits wide unless `jax_enable_x64` is set, and weak where they come from Python numbers.

An `Element` is a dtype, or the name of a kind for a weak one, which gives way to any dtype of that kind:

    jnp.ones(3, jnp.float16) * jnp.sqrt(2.0)  # float16, since the root is a weak float32
"""

from typing import Any, TypeAlias

from numpy._dtypes import ScalarType
from numpy._dtypes import to_dtype as numpy_dtype
from tenon import (
    DType,
    dtype_kind,
    dtype_name,
    dtype_named,
    fail,
    is_constant,
    is_unknown,
    property_of,
    proved,
    result_type,
)

from ._array import Array
from ._config import config

Element: TypeAlias = Any

BOOL = dtype_named("bool")
INT32 = dtype_named("int32")
UINT32 = dtype_named("uint32")
FLOAT32 = dtype_named("float32")
SOME_FLOAT = dtype_named("a floating dtype")
UNKNOWN = dtype_named(None)

# Each wide dtype, with what it becomes by default and what is known of it where the setting is not.
_NARROWED = {
    "int64": ("int32", "an integer dtype"),
    "uint64": ("uint32", "an unsigned dtype"),
    "float64": ("float32", "a floating dtype"),
    "complex128": ("complex64", "a complex dtype"),
}
_WIDEST = {"bool": "bool", "int": "int64", "float": "float64", "complex": "complex128"}
_ORDER = {"bool": 0, "int": 1, "float": 2, "complex": 3}
_PARTS = {"complex64": "float32", "complex128": "float64"}


def canonical(dtype: DType) -> DType:
    name = dtype_name(dtype)
    if name not in _NARROWED or proved(config.widths == "64"):
        return dtype
    return dtype_named(_NARROWED[name][0 if proved(config.widths == "32") else 1])


def default(kind: str) -> DType:
    return canonical(dtype_named(_WIDEST[kind]))


def strong(element: Element) -> DType:
    return default(element) if isinstance(element, str) else element


def kind_of(element: Element) -> str | None:
    return element if isinstance(element, str) else dtype_kind(element)


def to_dtype(spec: Any, otherwise: Element = UNKNOWN) -> Element:
    """What a `dtype=` argument asks for."""
    if proved(spec is None):
        return otherwise
    return canonical(spec.dtype if proved(isinstance(spec, ScalarType)) else numpy_dtype(spec, strong(otherwise)))


class StandIn:
    """An object that JAX takes in place of an array, such as a variable of Flax."""

    def __jax_array__(self) -> Any:
        raise NotImplementedError


def stands_for_array(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, StandIn)


def element_of(value: Any) -> Element:
    if is_unknown(value):
        return UNKNOWN
    if isinstance(value, Array):
        return (property_of(value, "weak") and dtype_kind(value.dtype)) or value.dtype
    if isinstance(value, (list, tuple, range)):
        dtype = result_type("jax", value)
        kind = dtype_kind(dtype)
        # Python numbers in a list are as wide as the setting says.
        return canonical(dtype) if kind is None or proved(config.widths == "32") else _any_of(kind)
    if stands_for_array(value):
        return element_of(value.__jax_array__())
    if proved(hasattr(value, "dtype")):
        return to_dtype(value.dtype)
    if isinstance(value, int):
        return BOOL if isinstance(value, bool) else "int"
    return "float" if isinstance(value, float) else "complex" if isinstance(value, complex) else UNKNOWN


def _any_of(kind: str) -> DType:
    return BOOL if kind == "bool" else dtype_named(_NARROWED[_WIDEST[kind]][1])


def join(first: Element, second: Element) -> Element:
    if isinstance(first, str):
        first, second = second, first
    if not isinstance(second, str):
        return canonical(result_type("jax", first, second))
    kind = kind_of(first)
    if kind is None or _ORDER[kind] >= _ORDER[second]:
        return first
    return complex_of(first) if kind == "float" else second


def promote(*operands: Any) -> Element:
    """The element that arrays and numbers come to when they are combined."""
    if not is_constant(len(operands)):
        return element_of(operands)
    if len(operands) == 0:
        return UNKNOWN
    common = element_of(operands[0])
    for operand in operands[1:]:
        common = join(common, element_of(operand))
    return common


# What operations make of their operands' element.


def same(element: Element) -> Element:
    return element


def boolean(_: Element) -> Element:
    return BOOL


def index(_: Element = None) -> Element:
    return default("int")


def unsure(_: Element) -> Element:
    return UNKNOWN


def inexact(element: Element) -> Element:
    if kind_of(element) not in ("bool", "int"):
        return element
    if isinstance(element, str):
        return "float"
    name = dtype_name(element)
    return default("float") if name is None or name.endswith("64") else FLOAT32


def strong_inexact(element: Element) -> Element:
    return strong(inexact(element))


def numeric(element: Element) -> Element:
    return INT32 if kind_of(element) == "bool" else element


def widened(element: Element) -> Element:
    """What `sum` gives: narrow integers become as wide as the default."""
    dtype = strong(element)
    if dtype_kind(dtype) not in ("bool", "int"):
        return dtype
    name = dtype_name(dtype)
    if name is None:
        return dtype
    return canonical(dtype_named("uint64" if name.startswith("u") else "int64"))


def real_part(element: Element) -> Element:
    if kind_of(element) != "complex":
        return element
    return "float" if isinstance(element, str) else dtype_named(_PARTS.get(dtype_name(element) or ""))


def magnitude(element: Element) -> Element:
    return real_part(strong_inexact(element))


def complex_of(element: Element) -> Element:
    if isinstance(element, str):
        return "complex"
    return result_type("jax", inexact(element), dtype_named("complex64"))


def signed(element: Element) -> Element:
    if kind_of(element) == "bool":
        fail("cannot subtract or negate booleans: use `^` or `~`", code="invalid-argument")
    return element


def bitwise(element: Element) -> Element:
    if kind_of(element) in ("float", "complex"):
        fail("takes integers or booleans, not {}", strong(element), code="invalid-argument")
    return element

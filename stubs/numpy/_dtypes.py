"""The ways to name a dtype, and the dtypes that operations give."""

from typing import Any

from tenon import (
    DType,
    dtype_kind,
    dtype_name,
    dtype_named,
    installed_version,
    is_constant,
    is_dtype,
    is_unknown,
    numpy_result_type,
    proved,
    unknown_of,
)

from ._creation import asarray
from ._numbers import converted, strong

BOOL = dtype_named("bool")
INT64 = dtype_named("int64")
FLOAT64 = dtype_named("float64")
UNKNOWN = dtype_named(None)
IS_NUMPY_1 = proved((installed_version("numpy") or "2").startswith("1."))

_SPELLINGS = {
    "?": "bool",
    "B": "uint8",
    "u1": "uint8",
    "u2": "uint16",
    "u4": "uint32",
    "u8": "uint64",
    "i1": "int8",
    "i2": "int16",
    "i": "int32",
    "i4": "int32",
    "i8": "int64",
    "int": "int64",
    "f2": "float16",
    "half": "float16",
    "f": "float32",
    "f4": "float32",
    "single": "float32",
    "d": "float64",
    "f8": "float64",
    "float": "float64",
    "double": "float64",
    "c8": "complex64",
    "c16": "complex128",
    "complex": "complex128",
}
_SMALL_FLOATS = {"bool": "float16", "int8": "float16", "uint8": "float16", "int16": "float32", "uint16": "float32"}
_REAL_PARTS = {"complex64": "float32", "complex128": "float64"}


class ScalarType:
    """`np.float32` and its kin: a name for a dtype, and a conversion to it."""

    def __init__(self, name: str | None) -> None:
        self.dtype = dtype_named(name)

    def __call__(self, value: Any = 0, /) -> Any:
        # Sizes are computed this way, and an array would not keep the value.
        if not is_unknown(value) and proved(isinstance(value, (int, float))):
            return converted(value, self.dtype)
        return asarray(value, self.dtype)

    def __eq__(self, other: Any) -> bool:
        theirs = to_dtype(other)
        return self.dtype == theirs if is_constant(theirs) else unknown_of(bool)

    def __ne__(self, other: Any) -> bool:
        return not self.__eq__(other)


class AbstractType:
    """`np.floating` and its kin, which stand for the dtypes whose names begin in these ways."""

    def __init__(self, *prefixes: str) -> None:
        self.prefixes = prefixes

    def __eq__(self, other: Any) -> bool:
        return unknown_of(bool)

    __ne__ = __eq__


def issubdtype(arg1: Any, arg2: Any) -> bool:
    name = dtype_name(to_dtype(arg1))
    if name is not None and not is_unknown(arg2) and proved(isinstance(arg2, AbstractType)):
        return any(name.startswith(prefix) for prefix in arg2.prefixes)
    other = dtype_name(to_dtype(arg2))
    return unknown_of(bool) if name is None or other is None else name == other


def iscomplexobj(x: Any) -> bool:
    kind = dtype_kind(asarray(x).dtype)
    return unknown_of(bool) if kind is None else kind == "complex"


def isrealobj(x: Any) -> bool:
    return not iscomplexobj(x)


def to_dtype(spec: Any, default: DType = UNKNOWN) -> DType:
    """The dtype that a `dtype=` argument names."""
    if is_unknown(spec):
        return UNKNOWN
    if spec is None:
        return default
    if is_dtype(spec):
        return spec
    if isinstance(spec, ScalarType):
        return spec.dtype
    if isinstance(spec, str):
        return dtype_named(_SPELLINGS.get(spec.lstrip("<>=|"), spec)) if is_constant(spec) else UNKNOWN
    for python_type, name in ((float, "float64"), (int, "int64"), (bool, "bool"), (complex, "complex128")):
        if spec is python_type:
            return dtype_named(name)
    return UNKNOWN


def dtype(dtype: Any, *_: Any, **__: Any) -> DType:
    return to_dtype(dtype, FLOAT64)


def result_type(*arrays_and_dtypes: Any) -> DType:
    def operand(value: Any) -> Any:
        if proved(isinstance(value, (int, float, complex))):
            return strong(value)
        return to_dtype(getattr(value, "dtype", value))

    return numpy_result_type(*[operand(value) for value in arrays_and_dtypes])


def same(dtype: DType) -> DType:
    return dtype


def boolean(_: DType) -> DType:
    return BOOL


def smallest_float(dtype: DType) -> DType:
    """What `exp` gives: integers become the smallest float that holds them."""
    if dtype_kind(dtype) in ("bool", "int"):
        return dtype_named(_SMALL_FLOATS.get(dtype_name(dtype) or "", "float64"))
    return dtype


def inexact(dtype: DType) -> DType:
    """What `mean` gives: integers become `float64`."""
    return FLOAT64 if dtype_kind(dtype) in ("bool", "int") else dtype


def rounded(dtype: DType) -> DType:
    """What `floor` gives. NumPy 1 has no form of it for integers."""
    return smallest_float(dtype) if IS_NUMPY_1 else dtype


def numeric(dtype: DType) -> DType:
    """What `power` gives, which has no form for booleans."""
    return dtype_named("int8") if dtype_kind(dtype) == "bool" else dtype


def widened(dtype: DType) -> DType:
    """What `sum` gives: integers become 64 bits wide."""
    if dtype_kind(dtype) in ("bool", "int"):
        return dtype_named("uint64") if (dtype_name(dtype) or "").startswith("u") else INT64
    return dtype


def real_part(dtype: DType) -> DType:
    return dtype_named(_REAL_PARTS.get(dtype_name(dtype) or "")) if dtype_kind(dtype) == "complex" else dtype


def magnitude(dtype: DType) -> DType:
    """What `std` and `norm` give."""
    return real_part(inexact(dtype))


def double(dtype: DType) -> DType:
    """What `cov` gives: at least `float64`."""
    return numpy_result_type(dtype, FLOAT64)

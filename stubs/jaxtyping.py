"""jaxtyping's dtypes. The evaluator reads the shapes that they are given."""

from typing import Any

from jax import Array
from tenon import form

Shaped = form("jaxtyping.Shaped")
Num = form("jaxtyping.Num")
Real = form("jaxtyping.Real")
Inexact = form("jaxtyping.Inexact")
Float = form("jaxtyping.Float")
BFloat16 = form("jaxtyping.BFloat16")
Float16 = form("jaxtyping.Float16")
Float32 = form("jaxtyping.Float32")
Float64 = form("jaxtyping.Float64")
Complex = form("jaxtyping.Complex")
Complex64 = form("jaxtyping.Complex64")
Complex128 = form("jaxtyping.Complex128")
Integer = form("jaxtyping.Integer")
Int = form("jaxtyping.Int")
Int8 = form("jaxtyping.Int8")
Int16 = form("jaxtyping.Int16")
Int32 = form("jaxtyping.Int32")
Int64 = form("jaxtyping.Int64")
UInt = form("jaxtyping.UInt")
UInt8 = form("jaxtyping.UInt8")
UInt16 = form("jaxtyping.UInt16")
UInt32 = form("jaxtyping.UInt32")
UInt64 = form("jaxtyping.UInt64")
Bool = form("jaxtyping.Bool")
# A key's dtype is none of Tenon's.
Key = Shaped

Scalar = Shaped[Array, ""]
# These admit values of more than one class, or of more than one shape.
ArrayLike = ScalarLike = PRNGKeyArray = Any


class _PyTree:
    def __getitem__(self, leaf: Any) -> Any:
        return Any


PyTree = _PyTree()


def jaxtyped(function: Any = None, *, typechecker: Any = None) -> Any:
    return jaxtyped if function is None else function

"""A pytree as one vector."""

from typing import Any

from tenon import fresh, is_unknown, prod

from ._dtypes import promote, strong
from ._operands import make, operand
from ._pytree import as_arrays, leaves


def ravel_pytree(pytree: Any) -> tuple[Any, Any]:
    parts = leaves(pytree)
    if is_unknown(parts):
        flat = make((fresh(),))
    else:
        flat = make((sum(prod(operand(part).shape) for part in parts),), strong(promote(*parts)))
    return flat, lambda _: as_arrays(pytree)

"""Sparse tensors have the shapes of dense ones."""

from typing import Any

from tenon import is_constant, unknown

from . import _creation, _dtypes, _pointwise, _products

addmm = _products.addmm
log_softmax = _pointwise.log_softmax
mm = _products.mm
softmax = _pointwise.softmax


def FloatTensor(*args: Any) -> Any:
    """The older constructor, in its form with indices, values and a size."""
    if not is_constant(len(args)) or len(args) != 3 or isinstance(args[0], int):
        return unknown()
    return _creation.sparse_coo_tensor(*args, dtype=_dtypes.float32)

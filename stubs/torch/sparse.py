"""Sparse tensors have the shapes of dense ones."""

from . import _pointwise, _products

addmm = _products.addmm
log_softmax = _pointwise.log_softmax
mm = _products.mm
softmax = _pointwise.softmax

"""Solving sparse systems."""

from typing import Any

from tenon import array, proved, require, unknown

from ._base import is_dense, is_sparse


def spsolve(A: Any, b: Any, *_: Any, **__: Any) -> Any:
    if not (is_dense(b) and len(b.shape) in (1, 2)):
        return unknown()
    if is_sparse(A):
        require(A._sizes_()[0] == len(b), "has {} equations, but {} has shape {}", A._sizes_()[0], b, b.shape)
    # A column is solved for as a vector.
    return array(b.shape[:1] if proved(len(b.shape) == 1) or b.shape[1] == 1 else b.shape)

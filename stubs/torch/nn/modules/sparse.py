"""Embedding tables."""

from typing import Any

from _rules.axes import require_rank
from tenon import (
    DType,
    fail,
    proved,
    restate,
)

from torch import Tensor

from .. import functional as F
from ..functional._checks import require_shape
from ._layer import Weighted, new_weight


class _Table(Weighted):
    def _make_table_(self, rows: int, width: int, padding_idx: Any, weight: Any, device: Any, dtype: DType) -> None:
        if proved(rows < 0 or width < 0):
            fail("cannot make a table of shape {}", (rows, width), code="invalid-argument")
        if proved(padding_idx is not None) and proved(padding_idx >= rows or padding_idx < -rows):
            fail("has {} rows, so its padding index cannot be {}", rows, padding_idx, code="index-out-of-range")
        require_shape(weight, (rows, width), "weights")
        self.num_embeddings = rows
        self.embedding_dim = width
        self.padding_idx = padding_idx
        if weight is None:
            self.weight = new_weight((rows, width), dtype, device)
        else:
            self.weight = new_weight((rows, width), weight.dtype, weight.device)
            restate(self.weight, requires_grad=None)

    @classmethod
    def from_pretrained(cls: Any, embeddings: Tensor, *_: Any, **options: Any) -> Any:
        require_rank(embeddings, 2)
        options.pop("freeze", None)
        return cls(embeddings.shape[0], embeddings.shape[1], _weight=embeddings, **options)


class Embedding(_Table):
    def __init__(
        self,
        num_embeddings: int,
        embedding_dim: int,
        padding_idx: int | None = None,
        max_norm: float | None = None,
        norm_type: float = 2.0,
        scale_grad_by_freq: bool = False,
        sparse: bool = False,
        _weight: Tensor | None = None,
        _freeze: Any = False,
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        self._make_table_(num_embeddings, embedding_dim, padding_idx, _weight, device, dtype)
        self.max_norm = max_norm
        self.norm_type = norm_type
        self.scale_grad_by_freq = scale_grad_by_freq
        self.sparse = sparse

    def forward(self, input: Tensor) -> Tensor:
        return F.embedding(input, self.weight)


class EmbeddingBag(_Table):
    def __init__(
        self,
        num_embeddings: int,
        embedding_dim: int,
        max_norm: Any = None,
        norm_type: Any = 2.0,
        scale_grad_by_freq: Any = False,
        mode: str = "mean",
        sparse: Any = False,
        _weight: Tensor | None = None,
        include_last_offset: bool = False,
        padding_idx: int | None = None,
        device: Any = None,
        dtype: DType = None,
    ) -> None:
        self._make_table_(num_embeddings, embedding_dim, padding_idx, _weight, device, dtype)
        self.mode = mode
        self.include_last_offset = include_last_offset

    def forward(self, input: Tensor, offsets: Tensor | None = None, per_sample_weights: Tensor | None = None) -> Tensor:
        return F.embedding_bag(
            input,
            self.weight,
            offsets,
            per_sample_weights=per_sample_weights,
            include_last_offset=self.include_last_offset,
        )

"""Batches of sequences of different lengths."""

from collections.abc import Iterator
from typing import Any

from _rules.axes import require_min_rank
from tenon import (
    as_int,
    as_tensor,
    dtype_named,
    fresh,
    fresh_shape,
    is_constant,
    is_unknown,
    proved,
    repeated,
    require,
    shape_of,
    tensor,
    with_properties,
)

from torch import Tensor

from ..functional._checks import require_expandable

_INT64 = dtype_named("int64")


def _counts(length: int) -> Tensor:
    """Lengths and batch sizes stay on the CPU."""
    return with_properties(tensor((length,), _INT64), device="cpu")


class PackedSequence:
    def __init__(
        self, data: Tensor, batch_sizes: Any = None, sorted_indices: Any = None, unsorted_indices: Any = None
    ) -> None:
        self.data = data
        self.batch_sizes = batch_sizes
        self.sorted_indices = sorted_indices
        self.unsorted_indices = unsorted_indices
        self._batch = fresh("batch", 1)

    def _with_data(self, data: Tensor) -> "PackedSequence":
        packed = PackedSequence(data, self.batch_sizes, self.sorted_indices, self.unsorted_indices)
        packed._batch = self._batch
        return packed

    def __iter__(self) -> Iterator[Any]:
        return iter([self.data, self.batch_sizes, self.sorted_indices, self.unsorted_indices])

    def __getitem__(self, index: Any) -> Any:
        return list(self)[index]

    def to(self, *args: Any, **kwargs: Any) -> "PackedSequence":
        return self._with_data(self.data.to(*args, **kwargs))

    def cuda(self, *_: Any, **__: Any) -> "PackedSequence":
        return self.to("cuda")

    def cpu(self, *_: Any, **__: Any) -> "PackedSequence":
        return self.to("cpu")


def pack_padded_sequence(
    input: Tensor, lengths: Any, batch_first: bool = False, enforce_sorted: bool = True
) -> PackedSequence:
    require_min_rank(input, 2)
    shape, counts = input.shape, shape_of(lengths)
    batch = shape[0] if batch_first else shape[1]
    message = "takes a length for each of the {} sequences in {} of shape {}, but the lengths have shape {}"
    require(counts == (batch,), message, batch, input, shape, counts)
    order = None if enforce_sorted else tensor((batch,), _INT64)
    data = tensor((fresh("steps", 1), *shape[2:]), input.dtype)
    packed = PackedSequence(data, _counts(fresh("longest", 1)), order, order)
    packed._batch = batch
    return packed


def pad_packed_sequence(
    sequence: Any, batch_first: bool = False, padding_value: Any = 0.0, total_length: int | None = None
) -> tuple[Tensor, Tensor]:
    if is_unknown(sequence):
        sequence = PackedSequence(tensor(fresh_shape()))
    data, batch = as_tensor(sequence.data), as_int(sequence._batch)
    require_min_rank(data, 1)
    if total_length is None:
        total_length = fresh("longest", 1) if proved(sequence.batch_sizes is None) else len(sequence.batch_sizes)
    leading = (batch, total_length) if batch_first else (total_length, batch)
    return tensor(leading + data.shape[1:], data.dtype), _counts(batch)


def pad_sequence(
    sequences: Any, batch_first: bool = False, padding_value: Any = 0.0, padding_side: Any = "right"
) -> Tensor:
    sequences = list(sequences)
    count, first = len(sequences), as_tensor(sequences[0])
    require_min_rank(first, 1)
    if is_constant(count):
        longest = first.shape[0]
        for other in sequences[1:]:
            other = as_tensor(other)
            require_min_rank(other, 1)
            # A sequence is copied into its place, so it may broadcast.
            require_expandable(other, (other.shape[0], *first.shape[1:]))
            longest = max(longest, other.shape[0])
    else:
        longest = fresh("longest", 1)
    return tensor(((count, longest) if batch_first else (longest, count)) + first.shape[1:], first.dtype)


def pack_sequence(sequences: Any, enforce_sorted: bool = True) -> PackedSequence:
    padded = pad_sequence(sequences)
    return pack_padded_sequence(padded, tensor(padded.shape[1:2], _INT64), False, enforce_sorted)


def unpad_sequence(padded_sequences: Tensor, lengths: Any, batch_first: bool = False) -> list[Tensor]:
    require_min_rank(padded_sequences, 2)
    shape = padded_sequences.shape
    return repeated(
        shape[0] if batch_first else shape[1], lambda _: tensor((fresh("length"), *shape[2:]), padded_sequences.dtype)
    )


def unpack_sequence(packed_sequences: Any) -> list[Tensor]:
    return unpad_sequence(*pad_packed_sequence(packed_sequences))

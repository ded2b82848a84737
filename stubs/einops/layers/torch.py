"""The operations as PyTorch layers."""

from typing import Any

from tenon import as_int, broadcast, fresh_shape, is_constant, require, tensor
from torch import Tensor
from torch.nn import Module

from .._patterns import build_side, match_side, parse_side, refuse
from ..einops import transform


class Rearrange(Module):
    def __init__(self, pattern: Any, **axes_lengths: Any) -> None:
        super().__init__()
        self.pattern = pattern
        self.axes_lengths = axes_lengths

    def forward(self, input: Tensor) -> Tensor:
        return transform(input, self.pattern, "rearrange", self.axes_lengths)


class Reduce(Module):
    def __init__(self, pattern: Any, reduction: Any, **axes_lengths: Any) -> None:
        super().__init__()
        self.pattern = pattern
        self.reduction = reduction
        self.axes_lengths = axes_lengths

    def forward(self, input: Tensor) -> Tensor:
        return transform(input, self.pattern, self.reduction, self.axes_lengths)


class EinMix(Module):
    def __init__(self, pattern: Any, weight_shape: Any, bias_shape: Any = None, **axes_lengths: Any) -> None:
        super().__init__()
        self.pattern = pattern
        self.weight_shape = weight_shape
        self.bias_shape = bias_shape
        self.axes_lengths = axes_lengths

    def forward(self, input: Tensor) -> Tensor:
        given = self.axes_lengths
        if not (is_constant(self.pattern) and is_constant(self.weight_shape) and is_constant(len(given))):
            return tensor(fresh_shape(), input.dtype)
        source, _, target = self.pattern.partition("->")
        (left, inputs), (_, outputs) = parse_side(source), parse_side(target)
        weighted = self.weight_shape.split()
        for word in outputs:
            if word not in inputs and word not in weighted:
                refuse('has "{}" in its output, but neither in its input nor in its weight', word)
        # Only the sizes that split an axis bind the input exactly: the weight broadcasts against the others.
        splitting = {word: given[word] for group in left if len(group) > 1 for word in group if word in given}
        sizes = match_side(source, input, splitting)
        for word in weighted:
            if word not in given:
                refuse('needs the size of "{}", an axis of its weight', word)
            size = as_int(given[word])
            (found,) = sizes.get(word, (1,))
            message = 'needs size {} for "{}", not {}: {} has shape {}'
            require(found == size or found == 1 or size == 1, message, size, word, found, input, input.shape)
            sizes[word] = broadcast((found,), (size,))
        return tensor(build_side(target, sizes), input.dtype)

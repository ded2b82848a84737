"""The operations as modules of Flax's linen."""

from typing import Any

from flax.linen import Module

from ..einops import transform


def _sizes(given: Any) -> Any:
    return {} if given is None else given


class Rearrange(Module):
    pattern: Any
    sizes: Any = None

    def __call__(self, input: Any) -> Any:
        return transform(input, self.pattern, "rearrange", _sizes(self.sizes))


class Reduce(Module):
    pattern: Any
    reduction: Any
    sizes: Any = None

    def __call__(self, input: Any) -> Any:
        return transform(input, self.pattern, self.reduction, _sizes(self.sizes))

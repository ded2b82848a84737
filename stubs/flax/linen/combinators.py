"""Layers in a row."""

from typing import Any

from .._layers import chained
from .module import Module, compact


class Sequential(Module):
    layers: Any

    @compact
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        return chained(self.layers, args, kwargs)

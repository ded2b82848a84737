"""One copy of a module in each process."""

from contextlib import nullcontext
from typing import Any

from ..modules.module import Module
from .data_parallel import scattered


class DistributedDataParallel(Module):
    def __init__(self, module: Any, *_: Any, **__: Any) -> None:
        self.module = module

    def forward(self, *inputs: Any, **kwargs: Any) -> Any:
        return self.module(*scattered(inputs), **scattered(kwargs))

    def no_sync(self) -> Any:
        return nullcontext()

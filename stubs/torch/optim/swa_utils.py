"""Averages of weights."""

from copy import deepcopy
from typing import Any

from tenon import is_unknown

from torch._inert import nothing
from torch.nn.modules.module import Module

from .lr_scheduler import LRScheduler

update_bn = nothing


class AveragedModel(Module):
    def __init__(self, model: Any, device: Any = None, *_: Any, **__: Any) -> None:
        self.module = deepcopy(model)
        if not is_unknown(model):
            self.module.to(device=device)

    def forward(self, *args: Any, **kwargs: Any) -> Any:
        return self.module(*args, **kwargs)

    update_parameters = nothing


class SWALR(LRScheduler):
    pass

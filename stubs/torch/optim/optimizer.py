"""The base of optimisers. A step changes values, never shapes."""

from typing import Any

from tenon import unknown

from torch._inert import nothing


class Optimizer:
    def __init__(self, params: Any, defaults: Any = None, *_: Any, **__: Any) -> None:
        self.defaults = unknown()
        self.param_groups = unknown()
        self.state = unknown()

    def step(self, closure: Any = None) -> Any:
        return None if closure is None else closure()

    def state_dict(self) -> Any:
        return unknown("gathers the state at run time")

    add_param_group = nothing
    load_state_dict = nothing
    zero_grad = nothing

"""Mixed precision."""

from typing import Any

from tenon import unknown_of

from torch._inert import decorator, nothing
from torch._precision import autocast

custom_fwd = decorator
custom_bwd = decorator


class GradScaler:
    __init__ = nothing
    step = nothing
    update = nothing
    unscale_ = nothing
    load_state_dict = nothing

    def scale(self, outputs: Any) -> Any:
        return outputs

    def get_scale(self) -> float:
        return unknown_of(float)

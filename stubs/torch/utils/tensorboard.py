"""Logging, which leaves what is logged as it is."""

from contextlib import AbstractContextManager
from typing import Any

from tenon import is_constant, is_unknown, prod, proved, require

from torch._inert import nothing


class SummaryWriter(AbstractContextManager):
    __init__ = nothing
    add_audio = nothing
    add_embedding = nothing
    add_figure = nothing
    add_graph = nothing
    add_histogram = nothing
    add_hparams = nothing
    add_image = nothing
    add_images = nothing
    add_pr_curve = nothing
    add_scalars = nothing
    add_text = nothing
    add_video = nothing
    close = nothing
    flush = nothing

    def add_scalar(self, tag: Any, scalar_value: Any, *_: Any, **__: Any) -> None:
        if not is_unknown(scalar_value) and proved(hasattr(scalar_value, "shape")):
            shape = scalar_value.shape
            if is_constant(prod(shape)):
                require(prod(shape) == 1, "takes one number, but {} has shape {}", scalar_value, shape)

"""Logging, which leaves what is logged as it is."""

from contextlib import AbstractContextManager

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
    add_scalar = nothing
    add_scalars = nothing
    add_text = nothing
    add_video = nothing
    close = nothing
    flush = nothing

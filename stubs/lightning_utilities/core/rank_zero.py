"""Functions that run in the first process only, which is the one that is checked."""

from typing import Any

from tenon import unknown_of
from torch._inert import first_argument, nothing

rank_zero_only = first_argument
rank_zero_debug = rank_zero_info = rank_zero_warn = rank_zero_deprecation = nothing


def rank_prefixed_message(message: Any, rank: Any) -> str:
    return unknown_of(str)

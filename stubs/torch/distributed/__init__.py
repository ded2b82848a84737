"""Collectives fill tensors that already have their shape."""

from typing import Any

from tenon import fresh, unknown

from torch._inert import nothing, some_bool

is_available = some_bool
is_initialized = some_bool

destroy_process_group = nothing
init_process_group = nothing


def get_world_size(group: Any = None) -> int:
    return fresh("world_size", 1)


def get_rank(group: Any = None) -> int:
    return fresh("rank")


def _collective(*_: Any, **__: Any) -> Any:
    return unknown("communicates at run time")


all_gather = _collective
all_gather_into_tensor = _collective
all_reduce = _collective
all_to_all = _collective
all_to_all_single = _collective
barrier = _collective
broadcast = _collective
gather = _collective
irecv = _collective
isend = _collective
recv = _collective
reduce = _collective
reduce_scatter = _collective
reduce_scatter_tensor = _collective
scatter = _collective
send = _collective

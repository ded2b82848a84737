"""Helpers around the loop."""

from contextlib import nullcontext
from typing import Any

from tenon import assume, fresh, is_unknown
from torch._inert import nothing

set_seed = nothing


def init_empty_weights(*_: Any, **__: Any) -> Any:
    return nullcontext()


def notebook_launcher(function: Any, args: Any = (), *_: Any, **__: Any) -> None:
    function(*args)


def skip_first_batches(dataloader: Any, num_batches: int = 0) -> Any:
    return dataloader if is_unknown(dataloader) else list(dataloader)[num_batches:]


def find_executable_batch_size(function: Any = None, starting_batch_size: int = 128, **_: Any) -> Any:
    def decorate(function: Any) -> Any:
        def attempt(*args: Any, **options: Any) -> Any:
            size = fresh("batch_size", 1)
            assume(size <= starting_batch_size)
            return function(size, *args, **options)

        return attempt

    return decorate if function is None else decorate(function)

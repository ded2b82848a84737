"""Checkpointing trades time for memory, and gives what the function gives."""

from typing import Any


def checkpoint(
    function: Any,
    *args: Any,
    use_reentrant: Any = None,
    preserve_rng_state: Any = True,
    context_fn: Any = None,
    determinism_check: Any = None,
    debug: Any = False,
    early_stop: Any = True,
    **kwargs: Any,
) -> Any:
    return function(*args, **kwargs)


def checkpoint_sequential(functions: Any, segments: Any, input: Any, *_: Any, **__: Any) -> Any:
    for function in functions:
        input = function(input)
    return input

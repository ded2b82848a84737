"""Modes that hold within a block or a function, and have no effect on shapes."""

from typing import Any

from tenon import is_unknown


class _Mode:
    def __new__(cls, *args: Any, **kwargs: Any) -> Any:
        # `@no_grad` may be written without parentheses.
        if len(args) == 1 and not is_unknown(args[0]) and callable(args[0]):
            return args[0]
        return object.__new__(cls)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        pass

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: Any) -> None:
        pass

    def __call__(self, func: Any) -> Any:
        return func


no_grad = _Mode
enable_grad = _Mode
set_grad_enabled = _Mode
inference_mode = _Mode

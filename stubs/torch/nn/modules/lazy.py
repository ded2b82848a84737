"""Layers that take their input size from their first input."""

from typing import Any

from .module import Module


class LazyModuleMixin:
    _waiting_ = True

    def __call__(self: Any, *args: Any, **kwargs: Any) -> Any:
        if self._waiting_:
            self.initialize_parameters(*args, **kwargs)
            self._waiting_ = False
        return Module.__call__(self, *args, **kwargs)

    def has_uninitialized_params(self) -> bool:
        return self._waiting_

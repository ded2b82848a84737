"""The global modes: gradients, autocast, and the default device and dtype. `None` is a mode that is not known."""

from collections.abc import Iterator
from functools import wraps
from typing import Any

from tenon import DType, dtype_named, forget, is_script, is_unknown, is_used_unseen, proved, unknown_of

IS_SCRIPT: bool = is_script()
SOME_FLOAT = dtype_named("a floating dtype")


class Modes:
    """A script starts with the defaults. The unseen caller of a function may have changed any but the dtype."""

    def __init__(self) -> None:
        keeps_device = IS_SCRIPT and not is_used_unseen("set_default_device", "set_default_tensor_type")
        changes_dtype = is_used_unseen("set_default_dtype", "set_default_tensor_type")
        self.device: Any = "cpu" if keeps_device else None
        self.dtype: DType = SOME_FLOAT if changes_dtype else dtype_named("float32")
        self.is_tracing: Any = True if IS_SCRIPT and not is_used_unseen("set_grad_enabled") else None
        self.autocast: Any = False if IS_SCRIPT else None
        self.backward_hooks: tuple[Any, ...] = ()

    def switch(self, name: str, value: Any) -> None:
        """A global that functions assign to directly would count as changed before the program starts."""
        setattr(self, name, value)


MODES = Modes()


def add_backward_hook(hook: Any) -> None:
    forget(hook)
    if proved(len(MODES.backward_hooks) < 16) and not any(proved(hook is other) for other in MODES.backward_hooks):
        MODES.switch("backward_hooks", (*MODES.backward_hooks, hook))


def run_backward_hooks(*_: Any, **__: Any) -> None:
    for hook in MODES.backward_hooks:
        forget(hook)


class _Tracing:
    """A context manager and decorator that turns gradients on or off."""

    def __init__(self, mode: Any) -> None:
        self._mode = mode

    def __enter__(self) -> None:
        self._outer = MODES.is_tracing
        MODES.switch("is_tracing", self._mode)

    def __exit__(self, *_: Any) -> None:
        MODES.switch("is_tracing", self._outer)

    def __call__(self, function: Any) -> Any:
        # Outside a script the mode is unknown anyway, and a function keeps its signature.
        if not IS_SCRIPT or is_unknown(function) or isinstance(function, type):
            return function
        mode = self._mode

        @wraps(function)
        def call(*args: Any, **kwargs: Any) -> Any:
            with _Tracing(mode):
                result = function(*args, **kwargs)
            # The body of a generator runs later, in this mode, between steps of its caller in another.
            if not is_unknown(result) and proved(isinstance(result, Iterator)):
                MODES.switch("is_tracing", None)
            return result

        return call


class set_grad_enabled(_Tracing):
    """It takes effect when it is made."""

    def __init__(self, mode: bool) -> None:
        self._mode = mode
        _Tracing.__enter__(self)

    def __enter__(self) -> None:
        MODES.switch("is_tracing", self._mode)

    def __call__(self, function: Any) -> Any:
        self.__exit__()
        return _Tracing.__call__(self, function)


def no_grad(orig_func: Any = None) -> Any:
    return _Tracing(False) if orig_func is None else _Tracing(False)(orig_func)


def enable_grad(orig_func: Any = None) -> Any:
    return _Tracing(True) if orig_func is None else _Tracing(True)(orig_func)


def inference_mode(mode: Any = True) -> Any:
    if is_unknown(mode):
        return _Tracing(None)
    return _Tracing(not mode) if isinstance(mode, bool) else _Tracing(False)(mode)


def is_grad_enabled() -> bool:
    return unknown_of(bool) if MODES.is_tracing is None else MODES.is_tracing

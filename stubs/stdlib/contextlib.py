"""Context managers. Generators run eagerly, so all of a `contextmanager` runs before the block that it guards."""

from collections.abc import Callable
from typing import Any


class AbstractContextManager:
    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: Any) -> Any:
        return None


class ContextDecorator:
    def __call__(self, func: Any) -> Any:
        return func


class nullcontext(AbstractContextManager):
    def __init__(self, enter_result: Any = None) -> None:
        self.enter_result = enter_result

    def __enter__(self) -> Any:
        return self.enter_result


class _GeneratorContext(AbstractContextManager, ContextDecorator):
    def __init__(self, start: Callable[[], Any]) -> None:
        self.start = start

    def __enter__(self) -> Any:
        return next(iter(self.start()), None)


def contextmanager(func: Any) -> Callable[..., Any]:
    def manager(*args: Any, **kwargs: Any) -> _GeneratorContext:
        return _GeneratorContext(lambda: func(*args, **kwargs))

    return manager


class ExitStack(AbstractContextManager):
    def enter_context(self, cm: Any) -> Any:
        return cm.__enter__()

    def close(self) -> None:
        pass


def closing(thing: Any) -> nullcontext:
    return nullcontext(thing)


def redirect_stdout(new_target: Any) -> nullcontext:
    return nullcontext(new_target)


redirect_stderr = redirect_stdout

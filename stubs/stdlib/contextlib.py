"""Context managers."""

from builtins import _catches, _step  # type: ignore[attr-defined]
from collections.abc import Callable
from typing import Any


class AbstractContextManager:
    def __enter__(self) -> Any:
        return self

    def __exit__(self, *exception: Any) -> Any:
        return None


class ContextDecorator:
    def _recreate_cm(self) -> Any:
        return self

    def __call__(self, func: Any) -> Any:
        def managed(*args: Any, **kwargs: Any) -> Any:
            with self._recreate_cm():
                return func(*args, **kwargs)

        return managed


class nullcontext(AbstractContextManager):
    def __init__(self, enter_result: Any = None) -> None:
        self.enter_result = enter_result

    def __enter__(self) -> Any:
        return self.enter_result


class _GeneratorContext(ContextDecorator):
    def __init__(self, start: Callable[[], Any]) -> None:
        self.start = start

    def _recreate_cm(self) -> Any:
        return _GeneratorContext(self.start)

    def __enter__(self) -> Any:
        self.generator = self.start()
        _, item = _step(self.generator, None, None)
        self._catches_ = _catches(self.generator)
        return item

    def __exit__(self, kind: Any, exception: Any, traceback: Any) -> bool:
        if kind is None:
            _step(self.generator, None, None)
            return False
        try:
            _step(self.generator, None, exception)
        except:  # noqa: E722
            return False
        return True


def contextmanager(func: Any) -> Callable[..., Any]:
    def manager(*args: Any, **kwargs: Any) -> _GeneratorContext:
        return _GeneratorContext(lambda: func(*args, **kwargs))

    return manager


class suppress(AbstractContextManager):
    def __init__(self, *exceptions: Any) -> None:
        self._catches_ = exceptions

    def __exit__(self, kind: Any, *_: Any) -> Any:
        return kind is not None and issubclass(kind, self._catches_)


class ExitStack(AbstractContextManager):
    def __init__(self) -> None:
        self._exits: list[Any] = []
        self._catches_ = False

    def enter_context(self, cm: Any) -> Any:
        entered = cm.__enter__()
        self.push(cm)
        return entered

    def push(self, exit: Any) -> Any:
        self._exits.append(getattr(exit, "__exit__", exit))
        return exit

    def callback(self, callback: Any, /, *args: Any, **kwds: Any) -> Any:
        def call(*_: Any) -> None:
            callback(*args, **kwds)

        self._exits.append(call)
        return callback

    def pop_all(self) -> "ExitStack":
        other = ExitStack()
        other._exits, self._exits = self._exits, []
        return other

    def __exit__(self, *exception: Any) -> Any:
        exits, self._exits = self._exits, []
        is_swallowed = False
        for exit in reversed(exits):
            if exit(*exception) and exception[0] is not None:
                is_swallowed, exception = True, (None, None, None)
        return is_swallowed

    def close(self) -> None:
        self.__exit__(None, None, None)


class closing(nullcontext):
    def __exit__(self, *exception: Any) -> None:
        self.enter_result.close()


def redirect_stdout(new_target: Any) -> nullcontext:
    return nullcontext(new_target)


redirect_stderr = redirect_stdout

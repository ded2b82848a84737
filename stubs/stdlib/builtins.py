"""The built-in names that need no Rust."""

from collections.abc import Iterator
from typing import Any

from _rules import formatting
from _rules.literals import spelled
from _rules.open_files import open_file
from tenon import is_unknown, unknown, unknown_of


class BaseException:
    def __init__(self, *args: Any, **_: Any) -> None:
        self.args = args

    def with_traceback(self, traceback: Any, /) -> "BaseException":
        return self

    def add_note(self, note: Any, /) -> None:
        pass


class Exception(BaseException): ...


class SystemExit(BaseException): ...


class KeyboardInterrupt(BaseException): ...


class GeneratorExit(BaseException): ...


class ArithmeticError(Exception): ...


class ZeroDivisionError(ArithmeticError): ...


class OverflowError(ArithmeticError): ...


class AssertionError(Exception): ...


class AttributeError(Exception): ...


class EOFError(Exception): ...


class ImportError(Exception): ...


class ModuleNotFoundError(ImportError): ...


class LookupError(Exception): ...


class IndexError(LookupError): ...


class KeyError(LookupError): ...


class MemoryError(Exception): ...


class NameError(Exception): ...


class OSError(Exception): ...


class FileNotFoundError(OSError): ...


class RuntimeError(Exception): ...


class NotImplementedError(RuntimeError): ...


class RecursionError(RuntimeError): ...


class StopIteration(Exception):
    @property
    def value(self) -> Any:
        return self.args[0] if self.args else None


class SyntaxError(Exception): ...


class TypeError(Exception): ...


class ValueError(Exception): ...


class Warning(Exception): ...


class UserWarning(Warning): ...


class DeprecationWarning(Warning): ...


class FutureWarning(Warning): ...


class RuntimeWarning(Warning): ...


class BufferError(Exception): ...


class ReferenceError(Exception): ...


class StopAsyncIteration(Exception): ...


class SystemError(Exception): ...


class FloatingPointError(ArithmeticError): ...


class UnboundLocalError(NameError): ...


class BlockingIOError(OSError): ...


class ChildProcessError(OSError): ...


class ConnectionError(OSError): ...


class FileExistsError(OSError): ...


class InterruptedError(OSError): ...


class IsADirectoryError(OSError): ...


class NotADirectoryError(OSError): ...


class PermissionError(OSError): ...


class ProcessLookupError(OSError): ...


class TimeoutError(OSError): ...


class IndentationError(SyntaxError): ...


class UnicodeError(ValueError): ...


class BytesWarning(Warning): ...


class EncodingWarning(Warning): ...


class ImportWarning(Warning): ...


class PendingDeprecationWarning(Warning): ...


class ResourceWarning(Warning): ...


class SyntaxWarning(Warning): ...


class UnicodeWarning(Warning): ...


class BrokenPipeError(ConnectionError): ...


class ConnectionAbortedError(ConnectionError): ...


class ConnectionRefusedError(ConnectionError): ...


class ConnectionResetError(ConnectionError): ...


class TabError(IndentationError): ...


class UnicodeDecodeError(UnicodeError): ...


class UnicodeEncodeError(UnicodeError): ...


class UnicodeTranslateError(UnicodeError): ...


IOError = EnvironmentError = OSError


def _step(generator: Any, sent: Any, thrown: Any) -> tuple[bool, Any]:
    """Supplied by the evaluator: wakes a generator, and tells whether it has yielded, and what."""


def _catches(generator: Any) -> bool:
    """Supplied by the evaluator: whether a generator may swallow what is thrown into it."""


def _is_generator(value: Any) -> bool:
    """Supplied by the evaluator."""


class _Generator:
    """What calling a generator function gives."""

    _result_: Any

    def __iter__(self) -> "_Generator":
        return self

    def __next__(self) -> Any:
        return self._wake(None, None)

    def __contains__(self, wanted: Any) -> bool:
        return any(item == wanted for item in self)

    def send(self, value: Any) -> Any:
        return self._wake(value, None)

    def throw(self, exception: Any, *_: Any) -> Any:
        return self._wake(None, exception)

    def close(self) -> None:
        try:  # noqa: SIM105
            _step(self, None, GeneratorExit)
        except GeneratorExit:  # type: ignore[misc]
            pass

    def _wake(self, sent: Any, thrown: Any) -> Any:
        has_yielded, item = _step(self, sent, thrown)
        if not has_yielded:
            raise StopIteration(self._result_)  # type: ignore[misc]
        return item


def _generate(step: Any, iterable: Any) -> Iterator[Any]:
    """A generator expression. `step` runs its clauses on some items of its first iterable."""
    for item in iterable:
        yield from step((item,))


def _enumerate(iterable: Any, position: int) -> Iterator[Any]:
    for item in iterable:
        yield position, item
        position += 1


_ENDED = object()


def _zip(first: Any, *others: Any) -> Iterator[Any]:
    iterators = [iter(other) for other in others]
    for item in first:
        row = [item]
        for iterator in iterators:
            drawn = next(iterator, _ENDED)
            if drawn is _ENDED:
                return
            row.append(drawn)
        yield tuple(row)


def _map(function: Any, *iterables: Any) -> Iterator[Any]:
    if len(iterables) == 1:
        for item in iterables[0]:
            yield function(item)
    else:
        for items in zip(*iterables):
            yield function(*items)


def _filter(function: Any, iterable: Any) -> Iterator[Any]:
    for item in iterable:
        if item if function is None else function(item):
            yield item


def map(function: Any, *iterables: Any) -> Iterator[Any]:
    if any(_is_generator(iterable) for iterable in iterables):
        return _map(function, *iterables)
    return iter([function(*items) for items in zip(*iterables)])


def filter(function: Any, iterable: Any) -> Iterator[Any]:
    if _is_generator(iterable):
        return _filter(function, iterable)
    return iter([item for item in iterable if (item if function is None else function(item))])


# The evaluator calls these instead where the result is kept, and not used up at once.
map._lazy_ = _map  # type: ignore[attr-defined]
filter._lazy_ = _filter  # type: ignore[attr-defined]


def divmod(a: Any, b: Any) -> tuple[Any, Any]:
    return a // b, a % b


def pow(base: Any, exp: Any, mod: Any = None) -> Any:
    if mod is None:
        return base**exp
    return base**exp % mod if exp >= 0 else unknown_of(int)


def _some_text(*_: Any) -> str:
    return unknown_of(str)


def _some_number(_: Any) -> int:
    return unknown_of(int)


def _not_modelled(*_: Any, **__: Any) -> Any:
    return unknown()


def bin(number: int, /) -> str:
    return formatting.in_base(number, "b", "0b")


def oct(number: int, /) -> str:
    return formatting.in_base(number, "o", "0o")


def hex(number: int, /) -> str:
    return formatting.in_base(number, "x", "0x")


format = formatting.format
repr = ascii = formatting.representation
input = _some_text
id = hash = _some_number
globals = bytearray = memoryview = _not_modelled


class dir:
    def __init__(self, owner: Any = None) -> None:
        self._owner = owner

    def __contains__(self, name: str) -> bool:
        return hasattr(self._owner, name)


def eval(source: Any, /, globals: Any = None, locals: Any = None) -> Any:
    """A plain literal, as configurations hold them. Anything else is unknown code."""
    value = spelled(source)
    return unknown("reads it at run time")(globals, locals) if is_unknown(value) else value


def open(file: Any, mode: Any = "r", *_: Any, **__: Any) -> Any:
    return open_file(file, mode)


def exit(code: Any = None) -> None:
    raise SystemExit  # type: ignore[misc]


quit = exit


def display(*_: Any, **__: Any) -> None:
    """IPython adds it to the built-in names."""

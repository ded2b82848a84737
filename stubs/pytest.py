"""pytest, as far as it decides what a test runs and what is meant to fail."""

from importlib import import_module
from typing import Any, NoReturn

from _rules.expectations import expect_failure, unchanged, watch
from tenon import proved, unknown


def raises(expected_exception: Any = None, *args: Any, **kwargs: Any) -> Any:
    return expect_failure(*args, **kwargs)


def RaisesGroup(*_: Any, **__: Any) -> Any:
    return expect_failure()


RaisesExc = RaisesGroup


def warns(expected_warning: Any = None, *args: Any, **kwargs: Any) -> Any:
    return watch(*args, **kwargs)


deprecated_call = watch


class _Mark:
    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        """`@mark.slow` is given the test, and `@mark.slow(True)` gives the decorator."""
        is_applied = proved(len(args) == 1) and proved(not kwargs) and proved(callable(args[0]))
        return args[0] if is_applied else unchanged


class _Marks:
    def __getattr__(self, name: str) -> _Mark:
        return _Mark()


mark = _Marks()


def fixture(fixture_function: Any = None, **_: Any) -> Any:
    return unchanged if fixture_function is None else fixture_function


def param(*_: Any, **__: Any) -> Any:
    return unknown()


# It compares with a tolerance, so `==` may go either way.
approx = param


def importorskip(modname: str, *_: Any, **__: Any) -> Any:
    return import_module(modname)


class _Outcome(BaseException): ...


def skip(*_: Any, **__: Any) -> NoReturn:
    raise _Outcome


fail = xfail = exit = skip
skip.Exception = _Outcome  # type: ignore[attr-defined]

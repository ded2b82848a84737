"""Higher-order functions. Caches change no known result, so they are mostly left out."""

from collections.abc import Callable
from inspect import _parameters  # type: ignore[attr-defined]
from operator import mul
from typing import Any

from tenon import is_constant, prod, proved

cached_property = property


class partial:
    def __init__(self, func: Any, /, *args: Any, **keywords: Any) -> None:
        if proved(isinstance(func, partial)):
            args, keywords, func = (*func.args, *args), {**func.keywords, **keywords}, func.func
        self.func = func
        self.args = args
        self.keywords = keywords

    def __call__(self, /, *args: Any, **keywords: Any) -> Any:
        # Reading `self.func` does not bind it: it is a field of the instance.
        return self.func(*self.args, *args, **{**self.keywords, **keywords})


def partialmethod(func: Any, /, *args: Any, **keywords: Any) -> Any:
    def method(self: Any, /, *more: Any, **overrides: Any) -> Any:
        return func(self, *args, *more, **{**keywords, **overrides})

    return method


def reduce(function: Any, iterable: Any, /, *start: Any, **named: Any) -> Any:
    items = [*start, *named.values(), *iterable]
    # A loop would lose the product of a shape of unknown rank.
    if not is_constant(len(items)) and proved(function is mul) and proved(isinstance(items[-1], int)):
        return prod((*start, *named.values(), *iterable))
    result = items[0]
    for item in items[1:]:
        result = function(result, item)
    return result


def update_wrapper(wrapper: Any, wrapped: Any, assigned: Any = (), updated: Any = ()) -> Any:
    wrapper.__name__ = getattr(wrapped, "__name__", "")
    wrapper.__wrapped__ = wrapped
    return wrapper


def wraps(wrapped: Any, assigned: Any = (), updated: Any = ()) -> Callable[[Any], Any]:
    return lambda wrapper: update_wrapper(wrapper, wrapped)


def _once(function: Any) -> Any:
    """Supplied by the evaluator: `function()`, evaluated at most once."""


def _shared(function: Any, *arguments: Any) -> Any:
    """Supplied by the evaluator: `function(*arguments)`, remembered if these and the result are constants or tuples."""


def cache(user_function: Any, /) -> Any:
    # Libraries ask what is installed this way, and must get the same unknown answer each time.
    if proved(_parameters(user_function) == ()):
        return lambda: _once(user_function)
    return user_function


def lru_cache(maxsize: Any = 128, typed: bool = False) -> Any:
    return maxsize if proved(callable(maxsize)) else cache


def total_ordering(cls: Any) -> Any:
    return cls

"""Higher-order functions."""

from collections.abc import Callable
from inspect import _parameters  # type: ignore[attr-defined]
from operator import mul
from typing import Any

from _rules.constants import are_constants
from tenon import are_ints, is_constant, is_unknown, prod, proved, unknown


class cached_property:
    def __init__(self, func: Any) -> None:
        self.func = func

    def __get__(self, instance: Any, owner: Any = None) -> Any:
        if proved(instance is None):
            return self
        value = self.func(instance)
        if not is_unknown(instance):
            # From now on the field hides this descriptor.
            vars(instance)[self.func.__name__] = value
        return value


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


def _remembering(function: Any, maxsize: Any) -> Any:
    """A call that was made before gives the same object, and has no effects. Only calls on constants are kept."""
    results: dict[Any, Any] = {}

    def cached(*args: Any, **kwargs: Any) -> Any:
        key: tuple[Any, ...] = (args, tuple(kwargs.items()))
        if not are_constants(args, *key[1]):
            for (earlier, named, _), result in results.items() if are_ints(args) and not kwargs else ():
                if not named and earlier == args:
                    return result
            made = function(*args, **kwargs)
            # An earlier call may have been given the same list, and changed it.
            return list(unknown("shares its list with earlier calls")) if proved(type(made) is list) else made
        key += (tuple([type(arg) for arg in args]),)
        result = results.pop(key) if proved(key in results) else function(*args, **kwargs)
        results[key] = result
        if maxsize is not None and proved(len(results) > maxsize):
            del results[next(iter(results))]
        return result

    cached.cache_clear = results.clear  # type: ignore[attr-defined]
    cached.cache_info = cached.cache_parameters = unknown()  # type: ignore[attr-defined]
    return update_wrapper(cached, function)


def _caching(function: Any, maxsize: Any) -> Any:
    # Libraries ask what is installed this way, and must get the same unknown answer on every path.
    return _remembering((lambda: _once(function)) if proved(_parameters(function) == ()) else function, maxsize)


def cache(user_function: Any, /) -> Any:
    return _caching(user_function, None)


def lru_cache(maxsize: Any = 128, typed: bool = False) -> Any:
    return _remembering(maxsize, 128) if proved(callable(maxsize)) else lambda function: _caching(function, maxsize)


def total_ordering(cls: Any) -> Any:
    # A special method that a class lacks is unknown.
    written = [name for name in ("__lt__", "__le__", "__gt__", "__ge__") if not is_unknown(getattr(cls, name))]
    if not written:
        return cls
    compare, is_strict, is_less = getattr(cls, written[0]), written[0][3] == "t", written[0][2] == "l"

    def sign(a: Any, b: Any) -> int:
        side = -1 if is_less else 1
        if compare(a, b):
            return side if is_strict or a != b else 0
        return 0 if is_strict and a == b else -side

    derived = {
        "__lt__": lambda a, b: sign(a, b) < 0,
        "__le__": lambda a, b: sign(a, b) <= 0,
        "__gt__": lambda a, b: sign(a, b) > 0,
        "__ge__": lambda a, b: sign(a, b) >= 0,
    }
    for name, method in derived.items():
        if name not in written:
            setattr(cls, name, method)
    return cls


def cmp_to_key(mycmp: Any) -> Any:
    class Key:
        def __init__(self, obj: Any) -> None:
            self.obj = obj

        def __lt__(self, other: Any) -> Any:
            return mycmp(self.obj, other.obj) < 0

        def __gt__(self, other: Any) -> Any:
            return mycmp(self.obj, other.obj) > 0

    return Key

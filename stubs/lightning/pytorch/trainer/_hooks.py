"""Calling the user's hooks, whose parameters differ between Lightning's releases."""

import inspect
from typing import Any

from tenon import is_unknown, proved, unknown


def has_hook(owner: Any, name: str) -> bool:
    """Whether `owner` is known to have the hook. Those of an unknown class are taken to leave shapes alone."""
    if is_unknown(owner) or owner is None:
        return False
    hook = vars(owner)[name] if proved(name in vars(owner)) else getattr(type(owner), name, None)
    return not is_unknown(hook) and hook is not None


def parameters_of(hook: Any) -> Any:
    """The parameters that may be given by position, or `None` if they are not known."""
    signature = inspect.signature(hook)
    if is_unknown(signature):
        return None
    parameters = list(signature.parameters.values())
    if any(each.kind == inspect.Parameter.VAR_POSITIONAL for each in parameters):
        return None
    return [each for each in parameters if each.kind <= inspect.Parameter.POSITIONAL_OR_KEYWORD]


def call_hook(owner: Any, name: str, *arguments: Any, otherwise: Any = None) -> Any:
    """Calls the hook, if there is one, on as many of the arguments as it takes."""
    if not has_hook(owner, name):
        return otherwise
    hook = getattr(owner, name)
    parameters = parameters_of(hook)
    if parameters is None:
        return hook(*arguments)
    more = [unknown() for each in parameters[len(arguments) :] if proved(each.default is inspect.Parameter.empty)]
    return hook(*arguments[: len(parameters)], *more)

"""Command lines from functions, classes and dicts of them."""

import inspect
from typing import Any

from _rules.command_line import CommandLine, by_default, from_user
from _rules.literals import literal
from _rules.partial import some_dict
from tenon import in_scenario, is_unknown, one_of, proved, unknown


def _call(line: CommandLine, function: Any) -> Any:
    is_class = isinstance(function, type)
    signature = inspect.signature(function.__init__ if is_class else function)
    if is_unknown(signature):
        return function() if is_class else unknown()
    kinds = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    named = [each for each in list(signature.parameters.values())[int(is_class) :] if each.kind in kinds]
    flagged = {each.name: line.take([each.name]) for each in named}
    given = {}
    for each in named:
        flag, texts = f"--{each.name}", flagged[each.name]
        if texts is None and line.take([f"no{each.name}"], 0) is not None:
            texts = ["False"]
        # A constructor takes only flags.
        elif texts is None and not is_class and (word := line.take_positional()) is not None:
            texts = [word]
        if texts is not None:
            given[each.name] = in_scenario(literal(texts[0]) if texts else True, f"`{' '.join([flag, *texts])}`")
        elif line.words is None or proved(each.default is inspect.Parameter.empty):
            given[each.name] = from_user()
        else:
            given[each.name] = by_default(each.default, flag)
    if any(each.kind == inspect.Parameter.VAR_KEYWORD for each in signature.parameters.values()):
        if line.words is None:
            return function(**{**some_dict(), **given})
        for flag in [word.partition("=")[0] for word in line.words if word.startswith("--")]:
            given[flag[2:].replace("-", "_")] = in_scenario(literal((line.take([flag]) or ["True"])[0]), f"`{flag}`")
    return function(**given)


def Fire(component: Any = None, command: Any = None, *_: Any, **__: Any) -> Any:
    line = CommandLine(command.split() if proved(isinstance(command, str)) else command)
    if is_unknown(component) or component is None:
        return unknown()
    if isinstance(component, dict):
        name = line.take_positional() or one_of(list(component), "the command `{}`")
        return unknown() if is_unknown(name) else _call(line, component[name])
    if isinstance(component, type):
        component = _call(line, component)
    elif callable(component):
        return _call(line, component)
    name = line.take_positional()
    return component if name is None else _call(line, getattr(component, name.replace("-", "_")))

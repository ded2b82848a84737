"""A configuration as a flag, with `--name.path=value` for each of its settings."""

from typing import Any

from _rules.command_line import CommandLine, converted, from_user
from _rules.targets import locate
from absl.flags import command_line, define
from tenon import in_scenario, is_constant, is_unknown


def _define(name: str, config: Any, line: CommandLine) -> Any:
    if line.words is None or is_unknown(config):
        return define(name, from_user())
    for path, text in line.take_under(name):
        if "[" in path:
            config[path.partition("[")[0]] = from_user()
        else:
            kind = type(config[path]) if is_constant(config[path]) and config[path] is not None else None
            config[path] = in_scenario(converted(text, kind), f"`--{name}.{path}={text}`")
    return define(name, config)


def DEFINE_config_dict(name: str, config: Any, *_: Any, **__: Any) -> Any:
    return _define(name, config, command_line())


def DEFINE_config_file(name: str, default: Any = None, *_: Any, **__: Any) -> Any:
    line = command_line()
    given = (line.take([name]) or [default])[0]
    if line.words is None or not is_constant(given) or given is None:
        return define(name, from_user())
    # What follows a colon is an argument: `configs/mlp.py:small`.
    path, colon, argument = given.partition(":")
    make = locate(path.removeprefix("./").removesuffix(".py").replace("/", ".") + ".get_config")
    return _define(name, make(argument) if colon else make(), line)

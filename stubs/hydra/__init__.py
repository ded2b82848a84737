"""Configurations that are composed from a folder of files and the command line."""

import inspect
import os
from contextlib import nullcontext
from functools import wraps
from typing import Any

from _rules.command_line import CommandLine
from tenon import is_constant, script_path

from . import core, utils
from ._composition import composed


class _Search:
    """Where `compose` looks."""

    folder: Any = None


def _beside(file: Any, config_path: Any) -> Any:
    """`config_path`, from the folder of `file`. `""` stands for no folder, and `None` for one that is not known."""
    if not is_constant(file) or file is None or not is_constant(config_path):
        return None
    return "" if config_path is None else os.path.normpath(os.path.join(os.path.dirname(file), config_path))


def main(config_path: Any = ".", config_name: Any = None, version_base: Any = None) -> Any:
    def decorate(task_function: Any) -> Any:
        @wraps(task_function)
        def start(cfg_passthrough: Any = None) -> None:
            if cfg_passthrough is not None:
                return task_function(cfg_passthrough)
            line = CommandLine()
            name = (line.take(["config-name", "cn"]) or [config_name])[0]
            path = (line.take(["config-path", "cp"]) or [config_path])[0]
            # Before Hydra 1.0 the path named the file.
            if name is None and is_constant(path) and path is not None and path.endswith(".yaml"):
                path, name = os.path.split(path)
            line.take(["multirun", "m"], 0)
            folder = _beside(inspect.unwrap(task_function).__code__.co_filename, path)
            task_function(composed(folder, name, line.words))

        return start

    return decorate


def initialize(config_path: Any = ".", *_: Any, **__: Any) -> Any:
    _Search.folder = _beside(script_path(), config_path)
    return nullcontext()


def initialize_config_dir(config_dir: Any, *_: Any, **__: Any) -> Any:
    _Search.folder = config_dir if is_constant(config_dir) else None
    return nullcontext()


def compose(config_name: Any = None, overrides: Any = None, *_: Any, **__: Any) -> Any:
    return composed(_Search.folder, config_name, CommandLine(overrides or []).words)

"""Building objects from their descriptions."""

import os
from functools import partial
from typing import Any

from _rules.targets import locate
from omegaconf import Container, DictConfig, ListConfig, OmegaConf
from omegaconf._nodes import is_table, node_of
from tenon import is_unknown, proved, unknown, unknown_of, working_folder

_SPECIAL = ("_target_", "_args_", "_partial_", "_recursive_", "_convert_")


def _built(node: Any, convert: Any, given: dict[str, Any]) -> Any:
    """What `node` describes. `given` replaces its settings."""
    if is_unknown(node) or not isinstance(node, (DictConfig, ListConfig)):
        return node
    is_plain = convert != "none"
    if isinstance(node, ListConfig):
        items = [_built(item, convert, {}) for item in node]
        return items if is_plain else ListConfig(items)
    settings = {**{key: node[key] for key in node if key not in given}, **given}
    convert = settings.get("_convert_", convert)
    is_recursive = settings.get("_recursive_", True)

    def part(value: Any) -> Any:
        if is_recursive:
            return _built(value, convert, {})
        return value if convert == "none" else OmegaConf.to_container(value, resolve=True)

    options = {key: part(value) for key, value in settings.items() if key not in _SPECIAL}
    if "_target_" not in settings:
        return options if convert != "none" else DictConfig(options)
    target, args = locate(settings["_target_"]), [part(value) for value in settings.get("_args_", ())]
    if is_unknown(target):
        return target
    return partial(target, *args, **options) if settings.get("_partial_", False) else target(*args, **options)


def instantiate(config: Any, *args: Any, **given: Any) -> Any:
    if is_unknown(config):
        return unknown("is given a configuration that is not known")
    if config is None:
        return None
    node = config if isinstance(config, Container) else node_of(config)
    for key, value in list(given.items()):
        # A dict is merged with the setting that it overrides.
        if is_table(value) or proved(isinstance(value, DictConfig)):
            old = node.get(key) if isinstance(node, DictConfig) else None
            is_nested = proved(isinstance(old, DictConfig))
            given[key] = OmegaConf.merge(old, value) if is_nested else node_of(value) if is_table(value) else value
    if args:
        given["_args_"] = args
    return _built(node, given.get("_convert_", "none"), given)


def get_original_cwd() -> str:
    return working_folder() or unknown_of(str)


def to_absolute_path(path: Any) -> str:
    return os.path.join(get_original_cwd(), path)


call = instantiate
get_class = get_method = get_object = get_static_method = locate

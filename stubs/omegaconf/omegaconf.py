"""Making, merging and reading configurations."""

from typing import Any

from _rules.open_files import OpenFile
from _rules.paths import text_of
from tenon import (
    file_document,
    in_scenario,
    is_constant,
    is_unknown,
    note_written,
    parse_document,
    proved,
    script_arguments,
    unknown,
    unknown_of,
)
from torch._inert import nothing

from ._interpolation import register, scalar
from ._nodes import Container, DictConfig, ListConfig, is_missing, is_table, merged, node_of, plain, steps_of


def _is_container(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, Container)


def _resolved(value: Any) -> Any:
    if not _is_container(value):
        return value
    if isinstance(value, DictConfig):
        return {key: _resolved(item) for key, item in value.items()}
    return [_resolved(item) for item in value]


def _of_document(document: Any) -> Any:
    return node_of({} if proved(document is None) else document)


class OmegaConf:
    @staticmethod
    def create(obj: Any = None, parent: Any = None, flags: Any = None) -> Any:
        if proved(isinstance(obj, str)):
            obj = parse_document(obj, "yaml", bare_exponents=True)
        return _of_document(obj)

    structured = create

    @staticmethod
    def load(file_: Any) -> Any:
        path = text_of(file_.name if proved(isinstance(file_, OpenFile)) else file_)
        if path is None:
            return unknown("reads it at run time")
        return _of_document(file_document(path, "yaml", bare_exponents=True))

    @staticmethod
    def save(config: Any, f: Any, resolve: Any = False) -> None:
        path = text_of(f)
        if path is not None:
            note_written(path)

    @staticmethod
    def from_dotlist(dotlist: Any) -> Any:
        if is_unknown(dotlist) or not is_constant(len(dotlist)):
            return unknown("reads it from the command line")
        config = DictConfig({})
        for setting in dotlist:
            if not is_constant(setting):
                return unknown("reads it from the command line")
            path, equals, text = setting.partition("=")
            OmegaConf.update(config, path, scalar(text) if equals else None)
        return config

    @staticmethod
    def from_cli(args_list: Any = None) -> Any:
        words = script_arguments() if proved(args_list is None) else args_list
        if is_unknown(words) or words is None:
            return unknown("reads it from the command line")
        config = OmegaConf.from_dotlist(words)
        if is_unknown(config) or not words or args_list is not None:
            return config
        return node_of(in_scenario(plain(config), f"`{' '.join(words)}`"))

    @staticmethod
    def merge(*configs: Any, **_: Any) -> Any:
        whole = plain(configs[0])
        for other in configs[1:]:
            whole = merged(whole, plain(other))
        return node_of(whole, configs[0]._parent_ if _is_container(configs[0]) else None)

    unsafe_merge = merge

    @staticmethod
    def select(cfg: Any, key: Any, *, default: Any = None, **_: Any) -> Any:
        return cfg._select_(key, default) if _is_container(cfg) and is_constant(key) else unknown()

    @staticmethod
    def update(cfg: Any, key: Any, value: Any = None, *, merge: bool = True, **_: Any) -> None:
        if not _is_container(cfg):
            return
        if not is_constant(key):
            cfg.merge_with(unknown())
            return
        *parents, last = steps_of(key)
        for step in parents:
            if isinstance(cfg, DictConfig) and (cfg._key_(step) is None or is_constant(cfg[step])):
                cfg[step] = {}
            cfg = cfg[cfg._key_(step)]
            if is_unknown(cfg):
                return
        slot = cfg._key_(last)
        if slot is not None and merge and is_table(plain(value)):
            value = merged(plain(cfg._content_[slot]), plain(value))
        cfg[last if slot is None else slot] = value

    @staticmethod
    def to_container(cfg: Any, *, resolve: bool = False, **_: Any) -> Any:
        return _resolved(cfg) if resolve else plain(cfg)

    @staticmethod
    def to_object(cfg: Any) -> Any:
        return unknown("may make it an instance of its data class")

    @staticmethod
    def resolve(cfg: Any) -> None:
        if _is_container(cfg):
            cfg.__init__(_resolved(cfg), parent=cfg._parent_)

    @staticmethod
    def to_yaml(cfg: Any, **_: Any) -> str:
        return unknown_of(str)

    @staticmethod
    def is_missing(cfg: Any, key: Any) -> bool:
        return is_missing(cfg._content_.get(key)) if proved(isinstance(cfg, DictConfig)) else unknown_of(bool)

    @staticmethod
    def is_config(obj: Any) -> bool:
        return isinstance(obj, Container)

    @staticmethod
    def is_dict(obj: Any) -> bool:
        return isinstance(obj, DictConfig)

    @staticmethod
    def is_list(obj: Any) -> bool:
        return isinstance(obj, ListConfig)

    register_new_resolver = staticmethod(register)
    set_struct = set_readonly = staticmethod(nothing)

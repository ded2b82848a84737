"""Nested settings with defaults in Python, which files and the command line override."""

from copy import deepcopy
from typing import Any

from _rules.literals import literal
from _rules.open_files import document_in
from _rules.paths import text_of
from tenon import file_document, in_scenario, is_constant, is_unknown, unknown, unknown_of
from torch._inert import nothing, some_bool


def _is_table(value: Any) -> bool:
    return not is_unknown(value) and isinstance(value, dict)


def _like(old: Any, new: Any) -> Any:
    """A list that replaces a tuple becomes one, and the other way round."""
    are_sequences = all(not is_unknown(each) and isinstance(each, (list, tuple)) for each in (old, new))
    return type(old)(new) if are_sequences else new


class CfgNode(dict):
    def __init__(self, init_dict: Any = None, key_list: Any = None, new_allowed: Any = False) -> None:
        super().__init__()
        for key, value in ({} if init_dict is None else init_dict).items():
            self[key] = type(self)(value) if _is_table(value) else value

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value

    def _forget_(self) -> None:
        for key, value in list(self.items()):
            if _is_table(value):
                value._forget_()
            else:
                self[key] = unknown("reads it at run time")

    def merge_from_other_cfg(self, cfg_other: Any) -> None:
        if not _is_table(cfg_other):
            self._forget_()
            return
        for key, value in cfg_other.items():
            old: Any = self.get(key)
            if _is_table(old):
                old.merge_from_other_cfg(value)
            else:
                self[key] = type(self)(value) if _is_table(value) else _like(old, literal(deepcopy(value)))

    def merge_from_file(self, cfg_filename: Any) -> None:
        path = text_of(cfg_filename)
        self.merge_from_other_cfg(unknown() if path is None or path.endswith(".py") else file_document(path, "yaml"))

    def merge_from_list(self, cfg_list: Any) -> None:
        if is_unknown(cfg_list) or not is_constant(len(cfg_list)) or not all(is_constant(key) for key in cfg_list[::2]):
            self._forget_()
            return
        for path, value in zip(cfg_list[::2], cfg_list[1::2]):
            *parents, key = path.split(".")
            node = self
            for parent in parents:
                node = node[parent]
            if not is_unknown(value) and isinstance(value, str):
                value = in_scenario(literal(value), f"`{path} {value}`") if is_constant(value) else unknown()
            node[key] = _like(node.get(key), value)

    @classmethod
    def load_cfg(cls, cfg_file_obj_or_str: Any) -> Any:
        document = document_in(cfg_file_obj_or_str, "yaml")
        return cls(document) if _is_table(document) else unknown("reads it at run time")

    def clone(self) -> Any:
        return deepcopy(self)

    def dump(self, **_: Any) -> str:
        return unknown_of(str)

    is_frozen = some_bool
    freeze = defrost = set_new_allowed = register_deprecated_key = register_renamed_key = nothing


load_cfg = CfgNode.load_cfg

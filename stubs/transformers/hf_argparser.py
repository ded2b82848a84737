"""Command lines from data classes."""

from dataclasses import fields
from typing import Any

from _rules.command_line import CommandLine, record_from
from tenon import file_document, fresh, is_unknown, repeated, unknown, unknown_of


class HfArgumentParser:
    def __init__(self, dataclass_types: Any, **_: Any) -> None:
        is_several = not is_unknown(dataclass_types) and isinstance(dataclass_types, (list, tuple))
        self.dataclass_types = list(dataclass_types) if is_several else [dataclass_types]

    def parse_args_into_dataclasses(self, args: Any = None, return_remaining_strings: Any = False, **_: Any) -> Any:
        records = [cls if is_unknown(cls) else record_from(CommandLine(args), cls) for cls in self.dataclass_types]
        if return_remaining_strings:
            records.append(repeated(fresh(), lambda _: unknown_of(str)))
        return tuple(records)

    def parse_dict(self, args: Any, allow_extra_keys: Any = False) -> Any:
        def record(cls: Any) -> Any:
            if is_unknown(cls) or is_unknown(args):
                return unknown("reads it at run time")
            return cls(**{field.name: args[field.name] for field in fields(cls) if field.name in args})

        return tuple([record(cls) for cls in self.dataclass_types])

    def parse_json_file(self, json_file: Any, allow_extra_keys: Any = False) -> Any:
        return self.parse_dict(file_document(json_file, "json"))

    def parse_yaml_file(self, yaml_file: Any, allow_extra_keys: Any = False) -> Any:
        return self.parse_dict(file_document(yaml_file, "yaml"))

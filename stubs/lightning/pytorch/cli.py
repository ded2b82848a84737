"""A command line for a module, a data module and the trainer."""

from typing import Any

from _rules.command_line import CommandLine, arguments_from
from _rules.literals import literal
from _rules.partial import Partial, some_dict
from _rules.targets import locate
from tenon import file_document, in_scenario, is_unknown, unknown

from .trainer import Trainer

_COMMANDS = ("fit", "validate", "test", "predict")


def _described(value: Any) -> Any:
    """`value`, or the object that its `class_path` and `init_args` describe."""
    if is_unknown(value) or not isinstance(value, (dict, list)):
        return value
    if isinstance(value, list):
        return [_described(item) for item in value]
    if "class_path" not in value:
        return {key: _described(item) for key, item in value.items()}
    return locate(value["class_path"])(**_described(value.get("init_args", {})))


class LightningCLI(Partial):
    def __init__(
        self,
        model_class: Any = None,
        datamodule_class: Any = None,
        *_: Any,
        trainer_defaults: Any = None,
        args: Any = None,
        run: bool = True,
        **options: Any,
    ) -> None:
        line = CommandLine(args)
        command = (line.take_positional() if run else None) or "fit"
        files = line.take(["config", "c"])
        saved = file_document(files[0], "yaml", bare_exponents=True) if files else {}
        # A subclass may link arguments to one another, and the parser may have files of defaults.
        is_plain = not hasattr(type(self), "add_arguments_to_parser") and "parser_kwargs" not in options
        if not is_plain or is_unknown(saved):
            line.words, saved = None, {}
        self.model = self._make_(model_class, "model", line, saved)
        self.datamodule = self._make_(datamodule_class, "data", line, saved)
        given = {path: literal(text) for path, text in line.take_under("trainer")}
        self.trainer = Trainer(**{**(trainer_defaults or {}), **_described(saved.get("trainer", {})), **given})
        if run and command in _COMMANDS:
            getattr(self.trainer, command)(self.model, datamodule=self.datamodule)

    def _make_(self, cls: Any, name: str, line: CommandLine, saved: dict[str, Any]) -> Any:
        section = saved.get(name, {})
        if is_unknown(cls) or is_unknown(section) or line.take([name]) is not None:
            return unknown("reads it from the command line")
        if "class_path" in section:
            return unknown() if line.take_under(name) else _described(section)
        if cls is None:
            return None if name == "data" and line.words is not None else unknown("reads it from the command line")
        typed = {path: in_scenario(literal(text), f"`--{name}.{path} {text}`") for path, text in line.take_under(name)}
        defaults = arguments_from(line, cls, f"{name}.")
        if defaults is None:
            defaults = some_dict() if line.words is None else {}
        return cls(**{**defaults, **_described(section), **typed})

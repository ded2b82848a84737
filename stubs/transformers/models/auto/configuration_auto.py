"""Configurations by the `model_type` in their files."""

from typing import Any

from _pretrained.configs import config_class_named, config_from_pretrained
from tenon import is_unknown, unknown_of
from torch._inert import nothing


class _ConfigClasses:
    def __getitem__(self, model_type: Any) -> Any:
        return config_class_named(model_type)

    def __contains__(self, model_type: Any) -> bool:
        return not is_unknown(config_class_named(model_type)) or unknown_of(bool)

    register = nothing


CONFIG_MAPPING = _ConfigClasses()


class AutoConfig:
    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, **options: Any) -> Any:
        return config_from_pretrained(None, pretrained_model_name_or_path, **options)

    @classmethod
    def for_model(cls, model_type: Any, *args: Any, **options: Any) -> Any:
        return config_class_named(model_type)(*args, **options)

    register = nothing

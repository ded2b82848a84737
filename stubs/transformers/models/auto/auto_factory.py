"""Models by their configurations. The tables and the classes, such as `AutoModelForCausalLM`, are the library's."""

from typing import Any

from _pretrained.configs import class_named
from _pretrained.models import build, given_config, is_described, model_from_config
from _pretrained.stand_ins import AnyModel
from tenon import is_constant, is_unknown, unknown
from torch._inert import first_argument, nothing

auto_class_update = first_argument


class _LazyAutoMapping:
    def __init__(self, config_mapping: Any, model_mapping: Any) -> None:
        self._model_mapping = model_mapping

    def __getitem__(self, config_class: Any) -> Any:
        model_type = config_class.model_type
        if not is_constant(model_type):
            return unknown("is given an architecture that is not known")
        # Where the table lists several classes, the checkpoint chooses, and the result is unknown.
        return class_named(model_type, self._model_mapping.get(model_type))


class _BaseAutoModelClass:
    _model_mapping: Any = None

    @classmethod
    def _stand_in_(cls, config: Any) -> Any:
        return AnyModel(config, cls.__name__.removeprefix("AutoModel"))

    @classmethod
    def from_config(cls, config: Any, **options: Any) -> Any:
        if not is_described(config):
            return cls._stand_in_(config)
        model_class = cls._model_mapping[type(config)]
        return model_class if is_unknown(model_class) else model_from_config(model_class, config, **options)

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *args: Any, **options: Any) -> Any:
        config, unused = given_config(None, pretrained_model_name_or_path, options)
        if not is_described(config):
            # A model that brings its own code may do anything.
            is_open = options.get("output_loading_info") or options.get("trust_remote_code")
            return unknown() if is_open else cls._stand_in_(config).eval()
        model_class = cls._model_mapping[type(config)]
        return model_class if is_unknown(model_class) else build(model_class, config, args, unused, options)

    register = nothing


class _BaseAutoBackboneClass(_BaseAutoModelClass): ...

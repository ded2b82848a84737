"""Configurations of pretrained models. Where there is no file, each size is a symbol with the name of its option."""

import inspect
from copy import deepcopy
from dataclasses import fields, is_dataclass
from importlib import import_module
from typing import Any

from _rules.partial import Partial, some_dict
from tenon import fresh, is_constant, is_unknown, named_size, proved, unknown, unknown_of

from .files import read_config

# What `from_pretrained` takes to find and place a model, and hands on neither to it nor to its configuration.
LOADING_OPTIONS = """cache_dir force_download resume_download proxies local_files_only token use_auth_token revision
    subfolder trust_remote_code code_revision use_safetensors weights_only ignore_mismatched_sizes low_cpu_mem_usage
    device_map max_memory offload_folder offload_state_dict offload_buffers variant from_tf from_flax state_dict
    quantization_config load_in_8bit load_in_4bit use_flash_attention_2 output_loading_info generation_config
    use_kernels tp_plan key_mapping adapter_kwargs gguf_file mirror"""
# The sizes that every architecture has under these names, or has no use for.
_COMMON_SIZES = """hidden_size vocab_size num_labels num_hidden_layers num_attention_heads intermediate_size
    max_position_embeddings"""


def own_options(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if name not in LOADING_OPTIONS.split()}


def _owner(name: Any) -> str | None:
    return name if is_constant(name) and isinstance(name, str) else None


class _Sizes:
    """The named sizes of one checkpoint. Those of a checkpoint whose name is not known are its own."""

    def __init__(self, name: Any) -> None:
        self.owner = _owner(name)

    def size(self, option: str) -> int:
        return fresh(option, 1) if self.owner is None else named_size(option, self.owner)


class AnyConfig(Partial):
    """The configuration of an architecture that is not known."""

    __stable__ = True

    def __init__(self, name: Any, options: dict[str, Any]) -> None:
        sizes = _Sizes(name)
        for option in _COMMON_SIZES.split():
            setattr(self, option, sizes.size(option))
        self.name_or_path = name
        self.model_type = unknown_of(str)
        self.update(options)

    def update(self, options: dict[str, Any]) -> None:
        for option, value in options.items():
            setattr(self, option, value)
        if "num_labels" not in options and not proved(options.get("id2label") is None):
            self.num_labels = len(options["id2label"])


def config_class_of(cls: Any) -> Any:
    """The class that a model names as `config_class`, or in its annotation of `config`. `None` if it is not known."""
    for base in cls.__mro__[:-1]:
        annotations = base.__annotations__
        annotated = None if is_unknown(annotations) else annotations.get("config")
        for declared in (base.__dict__.get("config_class"), annotated):
            if not is_unknown(declared) and isinstance(declared, type):
                return declared
    return None


def class_named(model_type: str, name: Any) -> Any:
    """A class of the architecture. Its own package is tried first, since the library's has hundreds to search."""
    if not is_constant(name) or name is None:
        return unknown("is given an architecture that is not known")
    package = import_module(f"transformers.models.{model_type.replace('-', '_')}")
    found = None if is_unknown(package) else getattr(package, name, None)
    return getattr(import_module("transformers"), name) if is_unknown(found) or found is None else found


def config_class_named(model_type: Any) -> Any:
    """The class of the configurations that have this `model_type`."""
    if not is_constant(model_type) or not isinstance(model_type, str):
        return unknown("is given an architecture that is not known")
    tables = import_module("transformers.models.auto.auto_mappings")
    if not is_unknown(tables):
        return class_named(model_type, tables.CONFIG_MAPPING_NAMES.get(model_type))
    # Older releases keep that table in a module that a stub replaces.
    models = import_module("transformers.models.auto.modeling_auto").MODEL_MAPPING_NAMES
    model = class_named(model_type, models.get(model_type))
    return model if is_unknown(model) else config_class_of(model)


def _defaults(cls: Any) -> dict[str, Any] | None:
    if is_dataclass(cls):
        return {each.name: each.default for each in fields(cls)}
    signature = inspect.signature(cls.__init__)
    return None if is_unknown(signature) else {name: each.default for name, each in signature.parameters.items()}


def _is_size(value: Any) -> bool:
    return is_constant(value) and type(value) is int and value > 0


def _symbolic(cls: Any, sizes: _Sizes) -> dict[str, Any]:
    """Options for `cls` with a symbol for each size. Its switches and its choices keep their defaults."""
    options: dict[str, Any] = {}
    for name, default in (_defaults(cls) or {}).items():
        if name.endswith("_token_id") or is_unknown(default):
            continue
        if _is_size(default):
            options[name] = sizes.size(name)
        elif isinstance(default, (list, tuple)) and default and all(_is_size(each) for each in default):
            options[name] = [sizes.size(f"{name}_{position}") for position in range(len(default))]
    return options


def _has_parts(cls: Any) -> bool:
    """Whether it holds other configurations, whose sizes would be their defaults."""
    names = _defaults(cls)
    return names is None or any(
        name.endswith(("_config", "encoder", "decoder")) and names[name] is None for name in names
    )


def load_config(cls: Any, name: Any, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The configuration of a checkpoint, and the options that it did not take. `cls` is `None` if the file tells it."""
    saved, given = read_config(name, options), own_options(options)
    if saved is not None and cls is None and "auto_map" not in saved:
        cls = config_class_named(saved.get("model_type"))
    if cls is None or is_unknown(cls) or not is_constant(len(given)):
        return AnyConfig(name, given), {}
    if saved is None:
        if _has_parts(cls):
            return AnyConfig(name, given), {}
        sizes = _Sizes(name)
        saved = {**_symbolic(cls, sizes), "dtype": "unknown"}
        if "num_labels" not in given and "id2label" not in given:
            saved["num_labels"] = sizes.size("num_labels")
    elif saved.get("model_type") != cls.model_type:
        # A checkpoint of several towers has a configuration for each.
        parts = [part for part in saved.values() if isinstance(part, dict)]
        saved = [*[part for part in parts if part.get("model_type") == cls.model_type], saved][0]
        saved = saved.get(getattr(cls, "base_config_key", ""), saved)
    return _configured(cls, saved, given)


def _configured(cls: Any, saved: dict[str, Any], given: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    labels = given.pop("id2label", None) or saved.pop("id2label", None)
    count = given.pop("num_labels", None) or (saved.pop("num_labels", 2) if labels is None else len(labels))
    precision = saved.get("dtype") or saved.get("torch_dtype") or "float32"
    for table in ("id2label", "label2id", "num_labels", "dtype", "torch_dtype"):
        saved.pop(table, None)
    for early in ("attn_implementation", "output_attentions"):
        if early in given:
            saved[early] = given.pop(early)
    config = cls(**saved)
    set_label_count(config, count)
    config._is_single_precision_ = precision == "float32"
    unused = {}
    for option, value in given.items():
        if option in ("dtype", "torch_dtype"):
            continue
        if proved(not hasattr(config, option)):
            unused[option] = value
        else:
            setattr(config, option, value)
    return config, unused


def config_from_pretrained(cls: Any, pretrained_model_name_or_path: Any, **options: Any) -> Any:
    with_unused = options.pop("return_unused_kwargs", False)
    loaded = load_config(cls, pretrained_model_name_or_path, options)
    return loaded if with_unused else loaded[0]


def count_labels(config: Any) -> Any:
    """`num_labels`, which may be symbolic. The real class counts a table that it fills in a loop."""
    count = vars(config).get("_label_count_")
    labels = vars(config).get("id2label")
    if labels is None:
        return None
    return count[1] if count is not None and proved(count[0] is labels) else len(labels)


def set_label_count(config: Any, count: Any) -> None:
    is_small = is_constant(count) and count <= 64
    config.id2label = {each: f"LABEL_{each}" for each in range(count)} if is_small else some_dict()
    config.label2id = {f"LABEL_{each}": each for each in range(count)} if is_small else some_dict()
    config._label_count_ = (config.id2label, count)


def read_option(config: Any, name: str) -> Any:
    """An attribute, by its common name or the architecture's own. The real class also guards each read, at a cost."""
    return object.__getattribute__(config, object.__getattribute__(config, "attribute_map").get(name, name))


def as_dict(config: Any) -> dict[str, Any]:
    """`to_dict`, without the walks that prepare each value for JSON."""
    options = {name: value for name, value in vars(config).items() if not name.startswith("_")}
    for name, value in options.items():
        options[name] = value.to_dict() if proved(hasattr(value, "to_dict")) else deepcopy(value)
    return {**options, "model_type": type(config).model_type}

"""The base of all that transformers loads from the Hub.

The modules that define models, configurations and tokenizers are read as source, since the architectures need much of
them and they differ between releases. Only their methods that load, save and place things are replaced, from here.
"""

from typing import Any

from _pretrained import configs, models, tokenizers
from _pretrained.files import find_file, save_pretrained
from _rules.training import some_device
from tenon import dtype_named, fresh, unknown
from torch._inert import nothing
from torch.nn import Module


def cached_file(path_or_repo_id: Any, filename: Any, **options: Any) -> Any:
    return find_file(path_or_repo_id, filename, options) or unknown()


def _not_followed(*_: Any, **__: Any) -> Any:
    return unknown("reads it at run time")


def _replace_in_model(cls: Any) -> None:
    cls.from_pretrained = classmethod(models.model_from_pretrained)
    cls._from_config = classmethod(models.model_from_config)
    cls.post_init = models.unless_loading(cls.post_init)
    cls.init_weights = models.unless_loading(cls.init_weights)
    cls.resize_token_embeddings = models.resize_token_embeddings
    cls.can_generate = classmethod(lambda cls: hasattr(cls, "generate"))
    cls._check_and_adjust_experts_implementation = lambda self, asked, *_, **__: asked or "eager"
    cls.train = Module.train
    cls.num_parameters = lambda self, *_, **__: fresh("parameters")
    cls.device = property(lambda self: some_device())
    cls.dtype = property(lambda self: dtype_named(None))
    cls.gradient_checkpointing_enable = cls.gradient_checkpointing_disable = cls.enable_input_require_grads = nothing


def _replace_in_config(cls: Any) -> None:
    cls.from_pretrained = classmethod(configs.config_from_pretrained)
    cls.from_json_file = classmethod(configs.config_from_pretrained)
    cls.__getattribute__ = configs.read_option
    cls.__stable__ = True
    cls.to_dict = configs.as_dict
    cls.num_labels = property(configs.count_labels, configs.set_label_count)


class PushToHubMixin:
    def __init_subclass__(cls, **_: Any) -> None:
        name = cls.__name__
        if name == "PreTrainedModel":
            _replace_in_model(cls)
        elif name in ("PreTrainedConfig", "PretrainedConfig"):
            _replace_in_config(cls)
        elif name == "PreTrainedTokenizerBase":
            cls.from_pretrained = classmethod(tokenizers.tokenizer_from_pretrained)  # type: ignore[attr-defined]
        elif name in ("FeatureExtractionMixin", "ImageProcessingMixin", "ProcessorMixin"):
            cls.from_pretrained = _not_followed  # type: ignore[attr-defined]
        else:
            return
        has_config = name.endswith(("Model", "Config"))
        cls.save_pretrained = save_pretrained if has_config else nothing  # type: ignore[attr-defined]

    push_to_hub = nothing

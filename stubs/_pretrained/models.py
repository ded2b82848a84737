"""Building a pretrained model. Its architecture is read as source, and its weights change no shape."""

from typing import Any

from _rules.training import some_device, some_tensor
from tenon import dtype_named, fresh, is_constant, is_dtype, is_unknown, name_axes, proved, unknown
from torch import Tensor, nn

from .configs import AnyConfig, config_class_of, load_config, own_options


class _Loading:
    """While the library builds a model, the walk that initialises its weights is left out."""

    depth = 0


def unless_loading(method: Any) -> Any:
    return lambda self, *args, **options: None if proved(_Loading.depth > 0) else method(self, *args, **options)


def _uninitialised(cls: Any, /, *args: Any, **options: Any) -> Any:
    _Loading.depth += 1
    model = cls(*args, **options)
    _Loading.depth -= 1
    return model


def _placed(model: Any, config: Any, options: dict[str, Any]) -> Any:
    """The model with the dtype and device that the options ask for. Releases differ on heeding a saved dtype."""
    if is_unknown(model):
        return model
    dtype = options.get("dtype", options.get("torch_dtype"))
    is_quantized = any(option in options for option in ("quantization_config", "load_in_8bit", "load_in_4bit"))
    if is_dtype(dtype) and not is_quantized:
        model.to(dtype)
    elif is_quantized or not proved(dtype is None and getattr(config, "_is_single_precision_", True)):
        model.to(dtype_named(None))
    if is_quantized or "device_map" in options:
        model.to(some_device())
    return model


def _for_constructor(options: dict[str, Any]) -> dict[str, Any]:
    kept = ("dtype", "torch_dtype", "attn_implementation", "experts_implementation")
    return {option: value for option, value in own_options(options).items() if option not in kept}


def build(cls: Any, config: Any, args: tuple[Any, ...], unused: dict[str, Any], options: dict[str, Any]) -> Any:
    model = _placed(_uninitialised(cls, config, *args, **unused), config, options)
    if is_unknown(model):
        return model
    return (model.eval(), unknown()) if options.get("output_loading_info") else model.eval()


def given_config(cls: Any, name: Any, options: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """The option `config` if there is one, and otherwise the checkpoint's. Also the options for the constructor."""
    config = options.pop("config", None)
    if config is None or (not is_unknown(config) and isinstance(config, str)):
        return load_config(cls, config or name, options)
    return config, _for_constructor(options)


def is_described(config: Any) -> bool:
    return not is_unknown(config) and not isinstance(config, AnyConfig)


def model_from_pretrained(cls: Any, pretrained_model_name_or_path: Any = None, *args: Any, **options: Any) -> Any:
    config, unused = given_config(config_class_of(cls), pretrained_model_name_or_path, options)
    if not is_described(config):
        return unknown("has no configuration to read")
    return build(cls, config, args, unused, options)


def model_from_config(cls: Any, config: Any, **options: Any) -> Any:
    return _placed(_uninitialised(cls, config, **_for_constructor(options)), config, options)


def resize_token_embeddings(
    self: Any, new_num_tokens: int | None = None, pad_to_multiple_of: int | None = None, mean_resizing: Any = True
) -> Any:
    embeddings = self.get_input_embeddings()
    if new_num_tokens is None and pad_to_multiple_of is None:
        return embeddings
    count = embeddings.weight.shape[0] if new_num_tokens is None else new_num_tokens
    if pad_to_multiple_of is not None:
        count = (count + pad_to_multiple_of - 1) // pad_to_multiple_of * pad_to_multiple_of
    self.set_input_embeddings(nn.Embedding(count, embeddings.weight.shape[1]))
    head = self.get_output_embeddings()
    if head is not None:
        self.set_output_embeddings(nn.Linear(head.weight.shape[1], count))
    self.config.get_text_config().vocab_size = self.vocab_size = count
    return self.get_input_embeddings()


def generate(self: Any, inputs: Any = None, generation_config: Any = None, *_: Any, **options: Any) -> Any:
    """Token ids, of a length that depends on what is generated."""
    prompts: Any = options.get("input_ids") if proved(inputs is None) else inputs
    configured = generation_config is not None or "generation_config" in options
    if configured or not proved(not options.get("return_dict_in_generate")) or not is_constant(len(options)):
        return unknown("generates it at run time")
    is_known = not is_unknown(prompts) and isinstance(prompts, Tensor)
    rows = prompts.shape[0] * options.get("num_return_sequences", 1) if is_known else fresh("sequences", 1)
    length = fresh("generated", 1)
    name_axes((length,), "generated")
    return some_tensor((rows, length), dtype_named("int64"))

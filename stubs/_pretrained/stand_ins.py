"""Models of text whose architecture is not known. Their heads settle what they give."""

from typing import Any

from _rules.partial import Partial, perhaps_missing
from _rules.training import some_tensor
from tenon import dtype_kind, fresh, is_unknown, proved, repeated, unknown
from torch import Tensor, nn
from torch._inert import nothing

from .files import save_pretrained
from .models import generate


class Output(Partial):
    """The usual fields of a model's output. Only the first has the same position in every architecture."""

    def __init__(self, **leading: Any) -> None:
        self._leading_ = leading

    def __getattr__(self, name: str) -> Any:
        if name in self._leading_:
            return self._leading_[name]
        perhaps_missing(name)
        return unknown()

    def __getitem__(self, key: Any) -> Any:
        if proved(isinstance(key, str)):
            return getattr(self, key)
        return self._as_tuple_()[key] if proved(key == 0) else unknown()

    def _as_tuple_(self) -> tuple[Any, ...]:
        return (list(self._leading_.values())[0], *repeated(fresh(), lambda _: unknown()))


class AnyModel(Partial, nn.Module):
    """`head` is the end of the name of the class that made it, such as `ForMaskedLM`, or `""`."""

    def __init__(self, config: Any, head: str) -> None:
        self.config = config
        self._head_ = head

    def forward(self, input_ids: Any = None, attention_mask: Any = None, *_: Any, **options: Any) -> Any:
        # The output has the length of a decoder's input. Other kinds of input go by other names.
        tokens = options.get("decoder_input_ids", options.get("labels") if self._head_ == "ForSeq2SeqLM" else input_ids)
        if is_unknown(tokens) or not isinstance(tokens, Tensor) or not proved(tokens.ndim == 2):
            return unknown("has no configuration to read")
        fields = self._fields_(*tokens.shape)
        if fields is None or "pixel_values" in options or "logits_to_keep" in options or _is_signal(tokens):
            return unknown("has no configuration to read")
        if not proved(options.get("labels", options.get("start_positions")) is None):
            fields = {"loss": some_tensor(()), **fields}
        output = Output(**fields)
        return output if proved(options.get("return_dict", True)) else output._as_tuple_()

    def _fields_(self, batch: int, length: int) -> dict[str, Any] | None:
        config, head = self.config, self._head_
        if head == "":
            width = config.hidden_size
            return {
                "last_hidden_state": some_tensor((batch, length, width)),
                "pooler_output": some_tensor((batch, width)),
            }
        if head in ("ForCausalLM", "ForMaskedLM", "ForSeq2SeqLM"):
            return {"logits": some_tensor((batch, length, config.vocab_size))}
        if head == "ForSequenceClassification":
            return {"logits": some_tensor((batch, config.num_labels))}
        if head == "ForTokenClassification":
            return {"logits": some_tensor((batch, length, config.num_labels))}
        if head == "ForQuestionAnswering":
            return {"start_logits": some_tensor((batch, length)), "end_logits": some_tensor((batch, length))}
        return None

    def resize_token_embeddings(self, new_num_tokens: Any = None, pad_to_multiple_of: Any = None, **_: Any) -> Any:
        is_plain = proved(pad_to_multiple_of is None and new_num_tokens is not None)
        self.config.vocab_size = new_num_tokens if is_plain else fresh("vocab_size", 1)
        return unknown()

    generate = generate
    save_pretrained = save_pretrained
    push_to_hub = gradient_checkpointing_enable = nothing


def _is_signal(tokens: Tensor) -> bool:
    """Models of speech take floats, and shorten them."""
    return dtype_kind(tokens.dtype) == "float"

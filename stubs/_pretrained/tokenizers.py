"""Tokenizers. How many tokens a text has depends on data, unless it is both padded and cut to one length."""

from typing import Any

import torch
from _rules.partial import perhaps_missing, some_dict
from tenon import (
    array,
    as_int,
    assume,
    dtype_named,
    duplicate,
    fresh,
    in_scenario,
    is_constant,
    is_unknown,
    name_axes,
    proved,
    repeated,
    shape_of,
    tensor,
    unknown,
    unknown_of,
)
from torch._inert import nothing

from .files import read_config


def some_ids(count: int) -> list[int]:
    return repeated(count, lambda _: unknown_of(int))


def ids_of_shape(shape: tuple[int, ...], kind: Any) -> Any:
    """Integers in the form that the option `return_tensors` names."""
    if proved(kind == "pt"):
        return tensor(shape, dtype_named("int64"))
    if proved(kind == "np"):
        return array(shape, dtype_named("int64"))
    if not proved(kind is None):
        return unknown()
    return repeated(shape[0], lambda _: unknown_of(int) if len(shape) == 1 else ids_of_shape(shape[1:], None))


class BatchEncoding(dict):
    def __getattr__(self, name: str) -> Any:
        if name == "data":
            return self
        if name in self:
            return self[name]
        perhaps_missing(name)
        return unknown()

    def to(self, device: Any, **_: Any) -> Any:
        for name, value in list(self.items()):
            self[name] = value.to(device) if proved(hasattr(value, "to")) else value
        return self


def _is_sequence(value: Any) -> bool:
    return not is_unknown(value) and proved(isinstance(value, (list, tuple)))


def _text_count(text: Any, is_split: Any) -> Any:
    """How many texts a batch has, `None` for a single text, or unknown."""
    if proved(isinstance(text, str)):
        return None
    if not _is_sequence(text) or not is_constant(is_split):
        return unknown()
    if not is_split:
        return len(text)
    if proved(len(text) == 0):
        return unknown()
    return len(text) if _is_sequence(text[0]) else None if proved(isinstance(text[0], str)) else unknown()


# The base stands for the class that was asked for, so `isinstance` may go either way.
class Tokenizer(unknown()):  # type: ignore[misc]
    __stable__ = True
    __varying__ = ("_size_",)

    def __init__(self, name: Any, input_names: Any, options: dict[str, Any]) -> None:
        saved = read_config(name, options, "tokenizer_config.json") or {}
        longest: Any = options.get("model_max_length", saved.get("model_max_length"))
        is_limit = longest is not None and proved(isinstance(longest, int) and longest < 10**9)
        self.model_max_length = longest if is_limit else fresh("model_max_length", 1)
        self.name_or_path = name
        self.vocab_size = fresh("vocab_size", 1)
        self._size_ = fresh("tokens", 1)
        names = options.get("model_input_names", saved.get("model_input_names", input_names))
        self._has_types_ = unknown_of(bool) if is_unknown(names) else "token_type_ids" in names

    def __len__(self) -> int:
        return self._size_

    def _length_(self, options: dict[str, Any], is_single: bool) -> int | None:
        """The length of every text's tokens, or `None` if they may differ."""
        padding = options.get("padding", False)
        longest: Any = options.get("max_length")
        if proved(padding is False) and options.get("pad_to_max_length"):
            padding = "max_length"
        # Only with no padding does a length imply that texts are cut.
        truncation = options.get("truncation")
        cuts = proved(truncation not in (None, False, "do_not_truncate"))
        cuts = cuts or proved(truncation is None and longest is not None and options.get("padding", False) is False)
        longest = self.model_max_length if longest is None else as_int(longest)
        multiple = options.get("pad_to_multiple_of")
        if proved(padding == "max_length" and multiple is None):
            return longest if cuts else in_scenario(longest, "texts that fit in `max_length`")
        if not is_single and proved(options.get("return_tensors") is None) and not proved(padding in (True, "longest")):
            return None
        length = some_length()
        if cuts and proved(multiple is None):
            assume(length <= longest)
        return length

    def __call__(self, text: Any = None, text_pair: Any = None, text_target: Any = None, **options: Any) -> Any:
        if not is_constant(len(options)):
            return BatchEncoding(some_dict())
        if proved(text is None):
            text, text_target = text_target, None
        encoded = BatchEncoding({"input_ids": self._ids_(text, options)})
        ids = encoded["input_ids"]
        wanted = {
            "token_type_ids": options.get("return_token_type_ids"),
            "attention_mask": options.get("return_attention_mask"),
            "special_tokens_mask": options.get("return_special_tokens_mask", False),
        }
        for name, is_wanted in wanted.items():
            if (self._has_types_ if name == "token_type_ids" else True) if is_wanted is None else is_wanted:
                encoded[name] = duplicate(ids, True)
        for option, name in _EXTRAS.items():
            if options.get(option):
                encoded[name] = unknown()
        if text_target is not None:
            encoded["labels"] = self._ids_(text_target, options)
        return encoded

    def _ids_(self, text: Any, options: dict[str, Any]) -> Any:
        count, kind = _text_count(text, options.get("is_split_into_words", False)), options.get("return_tensors")
        if not proved(not options.get("return_overflowing_tokens")):
            count = unknown()
        if is_unknown(count):
            if proved(kind is None):
                return unknown("is given texts of which nothing is known")
            count = fresh("texts", 1)
        length = self._length_(options, count is None)
        if length is None:
            return repeated(count, lambda _: some_ids(fresh("tokens")))
        if count is None:
            return ids_of_shape((length,) if proved(kind is None) else (1, length), kind)
        return ids_of_shape((count, length), kind)

    def encode_plus(self, text: Any, text_pair: Any = None, **options: Any) -> Any:
        return self(unknown_of(str), **{**options, "is_split_into_words": False})

    def batch_encode_plus(self, batch_text_or_text_pairs: Any, **options: Any) -> Any:
        texts = repeated(len(batch_text_or_text_pairs), lambda _: unknown_of(str))
        return self(texts, **{**options, "is_split_into_words": False})

    def encode(self, text: Any, text_pair: Any = None, **options: Any) -> Any:
        is_text = proved(isinstance(text, str)) or not _is_sequence(text)
        return self.encode_plus(text, **options)["input_ids"] if is_text else unknown()

    def pad(self, encoded_inputs: Any, padding: Any = True, max_length: Any = None, **options: Any) -> Any:
        if not _is_sequence(encoded_inputs) or not proved(options.get("return_tensors") == "pt"):
            return BatchEncoding(some_dict())
        return padded(encoded_inputs, padding, max_length, options.get("pad_to_multiple_of"))

    def tokenize(self, text: Any, *_: Any, **__: Any) -> list[str]:
        return repeated(fresh("tokens"), lambda _: unknown_of(str))

    def convert_tokens_to_ids(self, tokens: Any) -> Any:
        if _is_sequence(tokens):
            return some_ids(len(tokens))
        return unknown_of(int) if proved(isinstance(tokens, str)) else unknown()

    def decode(self, token_ids: Any, *_: Any, **__: Any) -> Any:
        return unknown()

    def batch_decode(self, sequences: Any, *_: Any, **__: Any) -> list[str]:
        return repeated(len(sequences), lambda _: unknown_of(str))

    def add_tokens(self, *_: Any, **__: Any) -> int:
        added = fresh("added")
        self._size_ += added
        return added

    add_special_tokens = add_tokens
    convert_ids_to_tokens = apply_chat_template = decode
    save_pretrained = push_to_hub = nothing


_EXTRAS = {
    "return_offsets_mapping": "offset_mapping",
    "return_overflowing_tokens": "overflow_to_sample_mapping",
    "return_length": "length",
}
_PER_TOKEN = ("input_ids", "token_type_ids", "attention_mask", "special_tokens_mask")


def some_length() -> int:
    length = fresh("tokens", 1)
    name_axes((length,), "tokens")
    return length


def padded_length(lengths: list[int], padding: Any, max_length: Any, multiple: Any) -> int:
    """The length of a batch of sequences that have these lengths."""
    longest = max(lengths)
    if proved(padding in (True, "longest") and multiple is None) and is_constant(longest):
        return longest
    if proved(padding == "max_length" and multiple is None and max_length is not None and longest <= max_length):
        return max_length
    return some_length()


def padded(samples: Any, padding: Any, max_length: Any, multiple: Any) -> Any:
    """The tensors of a batch, with the tokens of each sample brought to one length."""
    sample, count = samples[0], len(samples)
    if is_unknown(sample) or not isinstance(sample, dict) or not proved("input_ids" in sample):
        batch = BatchEncoding(some_dict())
        length = some_length()
    else:
        batch = BatchEncoding({name: stacked(value, count) for name, value in sample.items() if name not in _PER_TOKEN})
        if not proved(len(shape_of(sample["input_ids"])) == 1):
            return BatchEncoding(some_dict())
        length = padded_length([len(each["input_ids"]) for each in samples], padding, max_length, multiple)
        for name in _PER_TOKEN:
            if name in sample:
                batch[name] = ids_of_shape((count, length), "pt")
    for name in ("input_ids", "attention_mask"):
        batch[name] = ids_of_shape((count, length), "pt")
    return batch


def stacked(value: Any, count: int) -> Any:
    """One tensor for `count` numbers, lists or tensors that are like `value`."""
    if is_unknown(value):
        return value
    one = torch.as_tensor(value)
    return tensor((count, *one.shape), one.dtype)


def tokenizer_from_pretrained(cls: Any, pretrained_model_name_or_path: Any, *_: Any, **options: Any) -> Any:
    # A class of another kind of input, such as boxes or sound, has a call of its own.
    if any("__call__" in base.__dict__ for base in cls.__mro__[:-1] if not base.__name__.startswith("PreTrained")):
        return unknown()
    return Tokenizer(pretrained_model_name_or_path, cls.model_input_names, options)

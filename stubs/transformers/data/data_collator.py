"""Making batches of tokenized samples. The first sample stands for all."""

from dataclasses import dataclass
from typing import Any

from _pretrained.tokenizers import BatchEncoding, ids_of_shape, padded, padded_length, stacked
from _rules.partial import some_dict
from tenon import is_unknown, proved


def _first(features: Any) -> Any:
    return features if is_unknown(features) else features[0]


def _with_labels(batch: Any) -> Any:
    """Models call their targets `labels`."""
    for name in ("label_ids", "label"):
        if proved(name in batch):
            batch["labels"] = batch.pop(name)
    return batch


def default_data_collator(features: Any, return_tensors: Any = "pt") -> Any:
    sample = _first(features)
    if is_unknown(sample) or not proved(return_tensors == "pt"):
        return some_dict()
    fields = sample if isinstance(sample, dict) else vars(sample)
    kept = {name: value for name, value in fields.items() if not proved(value is None or isinstance(value, str))}
    return _with_labels({name: stacked(value, len(features)) for name, value in kept.items()})


@dataclass
class DefaultDataCollator:
    return_tensors: Any = "pt"

    def __call__(self, features: Any, return_tensors: Any = None) -> Any:
        return default_data_collator(features, return_tensors or self.return_tensors)


@dataclass
class DataCollatorWithPadding:
    tokenizer: Any
    padding: Any = True
    max_length: Any = None
    pad_to_multiple_of: Any = None
    return_tensors: Any = "pt"

    def __call__(self, features: Any) -> Any:
        if is_unknown(features) or not proved(self.return_tensors == "pt"):
            return BatchEncoding(some_dict())
        return _with_labels(padded(features, self.padding, self.max_length, self.pad_to_multiple_of))


class DataCollatorForTokenClassification(DataCollatorWithPadding):
    def __init__(
        self,
        tokenizer: Any,
        padding: Any = True,
        max_length: Any = None,
        pad_to_multiple_of: Any = None,
        **options: Any,
    ) -> None:
        super().__init__(tokenizer, padding, max_length, pad_to_multiple_of, options.get("return_tensors", "pt"))

    def __call__(self, features: Any) -> Any:
        batch = super().__call__(features)
        if proved("labels" in batch):
            batch["labels"] = ids_of_shape(batch["input_ids"].shape, "pt")
        return batch


class DataCollatorForSeq2Seq(DataCollatorForTokenClassification):
    def __init__(self, tokenizer: Any, model: Any = None, *args: Any, **options: Any) -> None:
        super().__init__(tokenizer, *args, **options)
        self.model = model

    def __call__(self, features: Any, return_tensors: Any = None) -> Any:
        batch = DataCollatorWithPadding.__call__(self, features)
        if proved("labels" in batch):
            lengths = [len(each["labels"]) for each in features]
            shape = (len(features), padded_length(lengths, self.padding, self.max_length, self.pad_to_multiple_of))
            batch["labels"] = ids_of_shape(shape, "pt")
            if hasattr(self.model, "prepare_decoder_input_ids_from_labels"):
                batch["decoder_input_ids"] = ids_of_shape(shape, "pt")
        return batch


class DataCollatorForLanguageModeling(DataCollatorWithPadding):
    def __init__(self, tokenizer: Any, *_: Any, pad_to_multiple_of: Any = None, **options: Any) -> None:
        super().__init__(tokenizer, True, None, pad_to_multiple_of, options.get("return_tensors", "pt"))

    def __call__(self, features: Any, return_tensors: Any = None) -> Any:
        sample = _first(features)
        if is_unknown(sample) or isinstance(sample, dict):
            batch = super().__call__(features)
        else:
            length = padded_length([len(each) for each in features], True, None, self.pad_to_multiple_of)
            batch = BatchEncoding({"input_ids": ids_of_shape((len(features), length), self.return_tensors)})
        if proved("input_ids" in batch):
            batch.pop("special_tokens_mask", None)
            batch["labels"] = ids_of_shape(batch["input_ids"].shape, self.return_tensors)
        return batch

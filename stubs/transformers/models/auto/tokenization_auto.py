"""Tokenizers by their checkpoints."""

from typing import Any

from _pretrained.tokenizers import Tokenizer
from tenon import unknown
from torch._inert import nothing


class AutoTokenizer:
    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *_: Any, **options: Any) -> Any:
        return Tokenizer(pretrained_model_name_or_path, unknown(), options)

    register = nothing

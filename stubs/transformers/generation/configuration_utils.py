"""The options of `generate`, none of which is kept."""

from typing import Any

from _rules.partial import Partial
from torch._inert import nothing


class GenerationConfig(Partial):
    __init__ = save_pretrained = update = nothing

    @classmethod
    def from_pretrained(cls, *_: Any, **__: Any) -> Any:
        return cls()

    from_model_config = from_dict = from_pretrained

    @staticmethod
    def _get_default_generation_params() -> dict[str, Any]:
        return {}

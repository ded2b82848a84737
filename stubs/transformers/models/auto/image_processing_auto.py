"""Image processors by the class that their files name."""

from importlib import import_module
from typing import Any

from _pretrained.files import read_config
from tenon import is_constant, unknown
from torch._inert import nothing


class AutoImageProcessor:
    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, *_: Any, **options: Any) -> Any:
        saved = read_config(pretrained_model_name_or_path, options, "preprocessor_config.json") or {}
        older = saved.get("feature_extractor_type", "").replace("FeatureExtractor", "ImageProcessor")
        name = saved.get("image_processor_type", older)
        if not (is_constant(name) and name) or "auto_map" in saved:
            return unknown("has no configuration to read")
        processor = getattr(import_module("transformers"), name.removesuffix("Fast"), unknown())
        return processor.from_pretrained(pretrained_model_name_or_path, **options)

    register = nothing

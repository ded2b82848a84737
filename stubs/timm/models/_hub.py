"""Fetching pretrained weights, which change no shape."""

from typing import Any

from _pretrained.files import read_config
from tenon import unknown, unknown_of
from torch._inert import never, nothing


def has_hf_hub(necessary: Any = False) -> bool:
    return True


def download_cached_file(*_: Any, **__: Any) -> str:
    return unknown_of(str)


def load_state_dict_from_hf(*_: Any, **__: Any) -> Any:
    return unknown("reads it at run time")


def load_model_config_from_hf(model_id: Any, cache_dir: Any = None) -> Any:
    """The description of the weights, the name of the architecture, and its options."""
    name, _, revision = model_id.partition("@")
    saved = read_config(name, {"cache_dir": cache_dir, "revision": revision})
    if saved is None or "pretrained_cfg" not in saved:
        return unknown("has no configuration to read")
    weights = {**saved["pretrained_cfg"], "hf_hub_id": model_id, "source": "hf-hub"}
    if "num_classes" in saved:
        weights["num_classes"] = saved["num_classes"]
    return weights, saved["architecture"], saved.get("model_args", {})


load_state_dict_from_path = load_state_dict_from_hf
load_model_config_from_path = load_model_config_from_hf
check_cached_file = never
load_custom_from_hf = nothing

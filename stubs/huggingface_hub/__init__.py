"""The Hub. Nothing is downloaded: a file is known if it is in the cache."""

import inspect
from typing import Any

from _pretrained.files import find_file, read_config, save_pretrained, snapshot_folder
from _rules.partial import some_dict
from tenon import is_unknown, unknown_of
from torch._inert import nothing

from . import dataclasses


def hf_hub_download(repo_id: Any, filename: Any, **options: Any) -> str:
    return find_file(repo_id, filename, options) or unknown_of(str)


def snapshot_download(repo_id: Any, **options: Any) -> str:
    return snapshot_folder(repo_id, options) or unknown_of(str)


class ModelHubMixin:
    def __init_subclass__(cls, **_: Any) -> None:
        pass

    @classmethod
    def from_pretrained(cls, pretrained_model_name_or_path: Any, **options: Any) -> Any:
        """Calls the constructor on those of the saved and the given options that it names."""
        saved = read_config(pretrained_model_name_or_path, options)
        signature = inspect.signature(cls.__init__)
        if saved is None or is_unknown(signature) or "config" in signature.parameters:
            return cls(**some_dict()).eval()  # type: ignore[attr-defined]
        named = signature.parameters
        takes_any = any(each.kind == inspect.Parameter.VAR_KEYWORD for each in named.values())
        given = {name: value for name, value in saved.items() if takes_any or name in named}
        given.update({name: value for name, value in options.items() if name in named})
        return cls(**given).eval()  # type: ignore[attr-defined]

    save_pretrained = save_pretrained
    push_to_hub = nothing


class PyTorchModelHubMixin(ModelHubMixin): ...

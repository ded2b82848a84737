"""Finding a model's files in the folder that the code names, and then in the Hugging Face cache."""

from typing import Any

from _rules.paths import text_of
from tenon import file_document, file_text, hub_cache_folder, is_constant, is_unknown, note_written, path_kind, proved


def snapshot_folder(name: Any, options: dict[str, Any]) -> str | None:
    name, revision = text_of(name), options.get("revision") or "main"
    cache = hub_cache_folder() if proved(options.get("cache_dir") is None) else text_of(options["cache_dir"])
    if name is None or cache is None or not is_constant(revision):
        return None
    repository = f"{cache}/models--{name.replace('/', '--')}"
    commit = file_text(f"{repository}/refs/{revision}") or revision
    folder = f"{repository}/snapshots/{commit.strip()}"
    return folder if path_kind(folder) == "folder" else None


def find_file(name: Any, file: Any, options: dict[str, Any]) -> str | None:
    local, subfolder = text_of(name), options.get("subfolder") or ""
    if local is None or not is_constant(file) or not is_constant(subfolder):
        return None
    folder = local if path_kind(local) == "folder" else snapshot_folder(local, options)
    path = f"{folder}/{subfolder}/{file}" if subfolder else f"{folder}/{file}"
    return path if folder is not None and path_kind(path) == "file" else None


def read_config(name: Any, options: dict[str, Any], file: str = "config.json") -> dict[str, Any] | None:
    """The JSON file of a model, or `None`. `name` may also be the path of that file."""
    local = text_of(name)
    path = local if local is not None and path_kind(local) == "file" else find_file(name, file, options)
    document = None if path is None else file_document(path, "json")
    return document if not is_unknown(document) and isinstance(document, dict) else None


def save_pretrained(self: Any, save_directory: Any = None, *_: Any, **__: Any) -> None:
    """What the folder holds now may be left from another run."""
    if text_of(save_directory) is not None:
        note_written(f"{text_of(save_directory)}/config.json")

"""Defaults lists and overrides."""

from typing import Any

from omegaconf import DictConfig, OmegaConf
from omegaconf._interpolation import scalar
from omegaconf._nodes import is_missing, is_table, merged, plain
from tenon import file_document, file_text, in_scenario, is_constant, is_unknown, path_kind, proved, unknown

from .core.config_store import stored

# How deep defaults lists may lead to one another. A cycle ends here.
_DEEPEST = 12


def _lost() -> Any:
    return unknown("composes it at run time")


def _joined(separator: str, *parts: str) -> str:
    return separator.join([part for part in parts if part])


def _under(parent: str, package: str) -> str:
    """Where `package` is, as written in a configuration that is at `parent`."""
    if "_global_" in package:
        return package.rpartition("_global_")[2].lstrip(".")
    return _joined(".", parent, "" if package == "_here_" else package)


def _declared_package(text: Any, group: str, name: str) -> str | None:
    """What `# @package` says in the comments at the top of a file."""
    before, marker, after = (text or "").partition("@package")
    if not marker or not all(line.strip()[:1] in ("", "#") for line in before.split("\n")):
        return None
    package = [*after.split("\n")[0].split(), ""][0]
    return _under("", package.replace("_group_", group.replace("/", ".")).replace("_name_", name))


class _Composer:
    def __init__(self, folder: str) -> None:
        self.folder = folder
        # The option of each group, with its package after `@` if that is not the usual one.
        self.choices: dict[str, Any] = {}
        # The package and content of each configuration, the last to be merged first.
        self.parts: list[tuple[str, Any]] = []

    def is_group(self, key: str) -> bool:
        group = key.partition("@")[0]
        is_stored = any(proved(name.startswith(f"{group}/")) for name in stored.configs)
        return is_stored or (self.folder != "" and path_kind(f"{self.folder}/{group}") == "folder")

    def _load(self, group: str, name: str) -> tuple[Any, str | None] | None:
        """The content of a configuration and the package that it declares, or `None` if it is not there."""
        name = name.removesuffix(".yaml")
        path = _joined("/", group, name)
        for file in [f"{self.folder}/{path}.yaml", f"{self.folder}/{path}"] if self.folder else []:
            if path_kind(file) == "file":
                content = file_document(file, "yaml", bare_exponents=True)
                return {} if proved(content is None) else content, _declared_package(file_text(file), group, name)
        if path in stored.configs:
            node, package = stored.configs[path]
            return plain(node), None if package is None else _under("", package)
        return None

    def add(self, group: str, name: Any, usual: str, written: str | None, is_optional: bool, depth: int) -> None:
        """Adds a configuration at the package `written` for it, at one that it declares, or at the `usual` one."""
        if not is_constant(name) or is_missing(name) or "${" in str(name) or depth > _DEEPEST:
            self.parts.append((usual if written is None else written, _lost()))
            return
        loaded = self._load(group, str(name))
        if loaded is None:
            # It may be on another search path, and have any package.
            self.parts.extend([] if is_optional else [("", _lost())])
            return
        content, declared = loaded
        package = written if written is not None else usual if declared is None else declared
        defaults = content.pop("defaults", []) if is_table(content) else []
        self.expand(defaults, content, _joined("/", group, str(name)).rpartition("/")[0], package, depth)

    def expand(self, defaults: Any, content: Any, group: str, package: str, depth: int) -> None:
        if is_unknown(defaults) or any(is_unknown(entry) for entry in defaults):
            self.parts.append(("", _lost()))
            return
        # An entry may override the choice of an earlier one, so they are read from the end.
        for entry in (defaults if "_self_" in defaults else [*defaults, "_self_"])[::-1]:
            if entry == "_self_":
                self.parts.append((package, content))
            elif isinstance(entry, str):
                path, at, place = entry.partition("@")
                name = path.rpartition("/")[2]
                folder = path.removesuffix(name)
                key = (folder.rstrip("/") or folder) + at + place
                self._add_entry(key, [name], False, group, package, depth)
            else:
                self._choose(entry, group, package, depth)

    def _choose(self, entry: dict[str, Any], parent: str, package: str, depth: int) -> None:
        is_optional = entry.pop("optional", False)
        for written, option in entry.items():
            *keywords, key = written.split()
            whole = key[1:] if key.startswith("/") else _joined("/", parent, key)
            if "override" in keywords:
                self.choices.setdefault(whole, option)
            elif whole.split("/")[0] != "hydra":
                option = self.choices.get(whole, option)
                options = option if not is_unknown(option) and isinstance(option, list) else [option]
                self._add_entry(key, options, is_optional or "optional" in keywords, parent, package, depth)

    def _add_entry(self, key: str, names: Any, is_optional: bool, parent: str, package: str, depth: int) -> None:
        path, at, place = key.partition("@")
        group = path[1:] if path.startswith("/") else _joined("/", parent, path)
        usual = _under(package, path.lstrip("/").replace("/", "."))
        for name in names[::-1]:
            if not proved(name is None):
                self.add(group, name, usual, _under(package, place) if at else None, is_optional, depth + 1)

    def whole(self) -> Any:
        whole: Any = {}
        for package, content in self.parts[::-1]:
            for step in package.split(".")[::-1] if package else []:
                content = {step: content}
            whole = merged(whole, content)
        return whole


def _value_of(override: str) -> Any:
    text = override.partition("=")[2]
    is_sweep = "(" in text or ("," in text and text[0] not in "[{'\"")
    if is_sweep or text.startswith("{"):
        return unknown("reads it from the command line")
    return text if "${" in text else scalar(text)


def composed(folder: Any, name: Any, overrides: Any) -> Any:
    """The configuration `name` of `folder`, which is `""` if there are only stored ones."""
    if folder is None or overrides is None or not is_constant(name) or any(each[:1] == "-" for each in overrides):
        return _lost()
    composer, settings, appended = _Composer(folder), [], []
    for override in overrides:
        key = override.partition("=")[0].lstrip("+~")
        if not composer.is_group(key):
            settings.append((override, key))
        elif override.startswith("+"):
            appended.append({key: _value_of(override)})
        else:
            composer.choices[key] = None if override.startswith("~") else _value_of(override)
    composer.expand(["_self_", *appended], {}, "", "", 0)
    if name is not None:
        composer.add("", name, "", None, False, 0)
    whole = composer.whole()
    if not is_table(whole):
        return _lost()
    whole.pop("hydra", None)
    config = DictConfig(whole)
    for override, key in settings:
        if override.startswith("~"):
            parent, _, last = key.rpartition(".")
            del OmegaConf.select(config, parent)[last]
        elif key.split(".")[0].split("/")[0] != "hydra":
            OmegaConf.update(config, key, in_scenario(_value_of(override), f"`{override}`"))
    return config

"""Finding what a configuration names."""

from importlib import import_module
from typing import Any

from tenon import is_constant, is_unknown, unknown


def locate(target: Any) -> Any:
    """The value of `"package.module.Name"` or `"package.module:Name"`. What is no string is returned as it is."""
    if is_unknown(target):
        return unknown("is given a name that is not known")
    if not isinstance(target, str):
        return target
    parts = target.replace(":", ".").split(".") if is_constant(target) else []
    # The longest prefix that is a module: a package may bind a submodule's name to something else.
    for count in range(len(parts) - 1, 0, -1):
        found = import_module(".".join(parts[:count]))
        if not is_unknown(found):
            for name in parts[count:]:
                found = getattr(found, name)
            return found
    return unknown("is given a name that cannot be found")

"""`${path}`, and `${resolver:arguments}`."""

from typing import Any

from tenon import is_constant, is_unknown, parse_document, unknown

resolvers: dict[str, Any] = {}

# How many interpolations may lead to one another. A cycle ends here.
_DEEPEST = 12


def register(name: str, resolver: Any, **_: Any) -> None:
    resolvers[name] = resolver


def is_interpolation(value: Any) -> bool:
    return is_constant(value) and isinstance(value, str) and "${" in value


def scalar(text: str) -> Any:
    """The value of a resolver's argument, or of what follows `=` in an override."""
    return parse_document(text, "yaml", bare_exponents=True) if text.strip() else text


def interpolate(text: str, node: Any, depth: int) -> Any:
    """The value of `text`, which stands in the container `node`."""
    if depth > _DEEPEST or "\\$" in text:
        return unknown("has an interpolation that is not followed")
    # The last one to open holds no other: `${sizes.${name}}`.
    before, _, opened = text.rpartition("${")
    inside, _, after = opened.partition("}")
    value = _lookup(inside.strip(), node, depth)
    if not before and not after:
        return value
    if not is_constant(value):
        return unknown("has an interpolation that is not known")
    text = f"{before}{value}{after}"
    return interpolate(text, node, depth + 1) if "${" in text else text


def _lookup(inside: str, node: Any, depth: int) -> Any:
    name, colon, arguments = inside.partition(":")
    if colon:
        resolver = resolvers.get(name.strip())
        if is_unknown(resolver) or resolver is None or any(mark in arguments for mark in "[{"):
            return unknown("has a resolver that is not known")
        if "'" in arguments or '"' in arguments:
            return resolver(arguments.strip()[1:-1]) if "," not in arguments else unknown()
        return resolver(*[scalar(each.strip()) for each in arguments.split(",") if arguments])
    path = inside.lstrip(".")
    dots = len(inside) - len(path)
    for _ in range(dots - 1):
        node = node._parent_ or node
    return (node if dots else node._root_())._select_(path, unknown("names a setting that is not there"), depth + 1)

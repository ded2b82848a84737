"""Values that a known text spells in Python."""

from typing import Any

from tenon import is_constant, is_unknown, parse_document, unknown


def _scalar(text: str) -> Any:
    if text in ("None", "True", "False"):
        return None if text == "None" else text == "True"
    if text.lstrip("+-").isdigit() and len(text) - len(text.lstrip("+-")) < 2:
        return int(text)
    is_numeric = text[:1] in tuple("+-.0123456789") and ":" not in text
    number = parse_document(text, "yaml", bare_exponents=True) if is_numeric else None
    return number if not is_unknown(number) and type(number) is float else unknown("reads it at run time")


def spelled(text: Any) -> Any:
    """A number, `None`, a boolean, or a flat tuple or list of them. Any other text gives an unknown value."""
    if not is_constant(text) or not isinstance(text, str):
        return unknown("reads it at run time")
    text = text.strip()
    brackets = text[:1] + text[-1:]
    inside = text[1:-1] if brackets in ("()", "[]") else text
    items = [_scalar(item.strip()) for item in inside.split(",") if item.strip()]
    if any(is_unknown(item) for item in items) or not text:
        return unknown("reads it at run time")
    return items if brackets == "[]" else tuple(items) if "," in inside or not items else items[0]


def literal(text: Any) -> Any:
    """What `text` spells, as options are read: a text that is a word stays one."""
    if not is_constant(text) or not isinstance(text, str):
        return text
    value = spelled(text)
    return text if is_unknown(value) and not text.startswith(("(", "[", "{", "'", '"')) and "," not in text else value

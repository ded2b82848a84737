"""Python's format specifications, for integers and strings. Layers are often named with them."""

from typing import Any

from tenon import is_constant, proved, unknown_of

_BASES = {"b": 2, "o": 8, "x": 16}


def in_base(number: int, kind: str, prefix: str = "") -> str:
    if not is_constant(number):
        return unknown_of(str)
    rest, digits = abs(number), ""
    while rest:
        rest, digits = rest // _BASES[kind], "0123456789abcdef"[rest % _BASES[kind]] + digits
    return ("-" if number < 0 else "") + prefix + (digits or "0")


def padded(text: str, width: int, fill: str, alignment: str) -> str:
    missing = max(width - len(text), 0)
    if alignment == "=" and text.startswith("-"):
        return "-" + fill * missing + text[1:]
    before = {"<": 0, "^": missing // 2}.get(alignment, missing)
    return fill * before + text + fill * (missing - before)


def format(value: Any, spec: str = "", /) -> str:
    """`[[fill]alignment][0][width][kind]`. Any other specification gives an unknown string."""
    if not is_constant(value) or not is_constant(spec):
        return unknown_of(str)
    if not spec:
        return str(value)
    is_number = isinstance(value, int)
    if not is_number and not isinstance(value, str):
        return unknown_of(str)
    kind = spec[-1] if spec[-1] in ("dbox" if is_number else "s") else ""
    spec = spec.removesuffix(kind)
    lead = 2 if spec[1:2] in ("<", ">", "^", "=") else int(spec[:1] in ("<", ">", "^", "="))
    layout, width = spec[:lead], spec[lead:]
    if width.strip("0123456789"):
        return unknown_of(str)
    has_zeros = width.startswith("0")
    fill = layout[:-1] or ("0" if has_zeros else " ")
    alignment = layout[-1:] or (("=" if has_zeros else ">") if is_number else "<")
    text = in_base(value, kind) if kind in _BASES else str(int(value) if is_number else value)
    return padded(text, int(width or "0"), fill, alignment)


def representation(value: Any, /) -> str:
    if not is_constant(value) or not proved(value is None or isinstance(value, (int, float, str))):
        return unknown_of(str)
    if not isinstance(value, str):
        return str(value)
    is_plain = not value.strip(_PLAIN)
    return f"'{value}'" if is_plain else unknown_of(str)


def filled_in(template: str, positional: tuple[Any, ...], named: Any) -> str:
    """`str.format`, for fields that are a position or a name, with a specification but no conversion."""
    if not is_constant(template):
        return unknown_of(str)
    text, position = "", 0
    while "{" in template:
        before, _, template = template.partition("{")
        text += before.replace("}}", "}")
        if template.startswith("{"):
            text, template = text + "{", template[1:]
            continue
        field, _, template = template.partition("}")
        name, _, spec = field.partition(":")
        if "{" in spec or not (name.isidentifier() or name.isdigit() or not name):
            return unknown_of(str)
        text += format(named[name] if name.isidentifier() else positional[int(name or position)], spec)
        position += 1
    return text + template.replace("}}", "}")


# The characters that `repr` writes as they are.
_PLAIN = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 !"#$%&()*+,-./:;<=>?@[]^_`{|}~'

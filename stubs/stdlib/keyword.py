"""Python's reserved words."""

# fmt: off
kwlist = [
    "False", "None", "True", "and", "as", "assert", "async", "await", "break", "class", "continue", "def", "del",
    "elif", "else", "except", "finally", "for", "from", "global", "if", "import", "in", "is", "lambda", "nonlocal",
    "not", "or", "pass", "raise", "return", "try", "while", "with", "yield",
]
# fmt: on
_KEYWORDS = tuple(kwlist)


def iskeyword(s: object, /) -> bool:
    return s in _KEYWORDS

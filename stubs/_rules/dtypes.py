"""The attributes of a dtype. The evaluator looks them up here."""

from tenon import dtype_kind, unknown_of


def _is_of_kind(wanted: str) -> property:
    return property(lambda dtype: unknown_of(bool) if dtype_kind(dtype) is None else dtype_kind(dtype) == wanted)


class DTypeMembers:
    is_floating_point = _is_of_kind("float")
    is_complex = _is_of_kind("complex")

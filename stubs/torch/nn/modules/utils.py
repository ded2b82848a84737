"""The helpers with which libraries spread a setting over several axes."""

from collections.abc import Callable
from typing import Any

from tenon import forget, is_unknown, ntuple


def _ntuple(n: int, name: str = "parse") -> Callable[[Any], Any]:
    def parse(x: Any) -> Any:
        if is_unknown(x):
            return ntuple(x, n)
        return tuple(x) if isinstance(x, (tuple, list)) else (x,) * n

    return parse


_single = _ntuple(1)
_pair = _ntuple(2)
_triple = _ntuple(3)
_quadruple = _ntuple(4)


def _reverse_repeat_tuple(t: Any, n: int) -> Any:
    return tuple([item for item in reversed(t) for _ in range(n)])


def consume_prefix_in_state_dict_if_present(state_dict: Any, prefix: Any) -> None:
    forget(state_dict)

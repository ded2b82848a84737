"""Devices. The property `device` of a tensor is a kind, such as `"cuda"`: two GPUs are not told apart."""

from typing import Any

from tenon import disagree, dtype_kind, fail, is_unknown, property_of, proved, unknown, unknown_of

from ._modes import MODES

HAS_CUDA = unknown_of(bool)
HAS_MPS = unknown_of(bool)

_KINDS = ("cpu", "cuda", "mps")


def _kind_named(name: str) -> str | None:
    for kind in _KINDS:
        if name.startswith(kind):
            return kind
    return None


def kind_of(place: Any) -> Any:
    """The kind of device that an argument names, or `None`."""
    if is_unknown(place):
        return None
    if isinstance(place, device):
        return place._kind_
    return _kind_named(place) if isinstance(place, str) else None


def chosen_device(place: Any, default: Any) -> Any:
    """What a `device=` argument asks for."""
    if is_unknown(place):
        return None
    return default if place is None else kind_of(place)


class device:
    __stable__ = True

    def __init__(self, type: Any = None, index: Any = None) -> None:
        self._kind_ = kind_of(type)
        self.type = unknown_of(str) if self._kind_ is None else self._kind_

    @property
    def index(self) -> Any:
        return unknown("depends on the machine")

    def __eq__(self, other: Any) -> bool:
        if is_unknown(other) or not isinstance(other, device) or self._kind_ is None or other._kind_ is None:
            return unknown_of(bool)
        return self._kind_ == other._kind_ and (self._kind_ == "cpu" or unknown_of(bool))

    def __ne__(self, other: Any) -> bool:
        return not self.__eq__(other)

    def __str__(self) -> str:
        return self.type if self._kind_ is None or self._kind_ == "cpu" or unknown_of(bool) else self.type + ":0"

    def __enter__(self) -> "device":
        self._outer = MODES.device
        MODES.switch("device", self._kind_)
        return self

    def __exit__(self, *_: Any) -> None:
        MODES.switch("device", self._outer)


def device_of(x: Any) -> device:
    return device(property_of(x, "device"))


def is_on(kind: str) -> Any:
    """`is_cuda` and its kin."""

    def test(self: Any) -> bool:
        own = property_of(self, "device")
        return unknown_of(bool) if own is None else own == kind

    return test


def get_default_device() -> device:
    return device(MODES.device)


def set_default_device(device: Any) -> None:
    MODES.switch("device", chosen_device(device, "cpu"))


def merged(name: str, operands: tuple[Any, ...]) -> Any:
    """The device of a result, where only numbers and indices on the CPU keep the operands from agreeing."""
    found = None
    for at, operand in enumerate(operands):
        kind = property_of(operand, name)
        is_index = at > 0 and dtype_kind(operand.dtype) in ("int", "bool")
        if proved(kind == "cpu") and (is_index or proved(len(operand.shape) == 0)):
            continue
        if found is not None and not proved(kind == found):
            return None
        found = kind
    return "cpu" if found is None else found


def _machines() -> list[tuple[bool, str]]:
    """The machines on which this place may be reached, each with the words for it."""
    machines = [(True, ""), (HAS_CUDA, " where CUDA is available")]
    machines.append((HAS_MPS and not HAS_CUDA, " where MPS is available"))
    return [(premise, words) for premise, words in machines if not proved(not premise)]


def _kind_on(premise: bool, x: Any) -> str | None:
    own = property_of(x, "device")
    for kind in () if own is None else _KINDS:
        if proved(not premise or own == kind):
            # Without CUDA the program has stopped at the `x.cuda()` that it was not written to reach.
            return None if kind == "cuda" and proved(not (premise and HAS_CUDA)) else kind
    return None


def _refuse(first: Any, one: str, second: Any, other: str, where: str) -> None:
    left, moved = (first, second) if one == "cpu" else (second, first)
    if property_of(second, "state") is not None:
        message, facts = "has its weights on {}, but {} is on {}{}", (other, first, one, where)
        fixes = ((first, ".to({}.device)", second), (first, ".to(next({}.parameters()).device)", ...))
        fail(message, *facts, code="device-mismatch", fixes=fixes)
    message = "needs one device, but {} is on {} and {} is on {}{}"
    fail(message, first, one, second, other, where, code="device-mismatch", fixes=((left, ".to({}.device)", moved),))


def require_one_device(*operands: Any, but_for_numbers: bool = False) -> None:
    """Weights come last. Elementwise operators take a CPU tensor with no axes for a number."""
    if not disagree("device", *operands):
        return
    for premise, where in _machines():
        first, one = None, None
        for operand in operands:
            kind = _kind_on(premise, operand)
            if kind is None or (but_for_numbers and kind == "cpu" and not proved(len(operand.shape) >= 1)):
                continue
            if one is None:
                first, one = operand, kind
            elif kind != one:
                _refuse(first, one, operand, kind, where)


def require_reachable_index(x: Any, index: Any) -> None:
    """A tensor on the CPU takes no indices from elsewhere."""
    if proved(property_of(x, "device") == "cpu") and proved(len(index.shape) >= 1):
        for premise, where in _machines():
            kind = _kind_on(premise, index)
            if kind not in ("cpu", None):
                message = "takes indices from the CPU, where {} is, but {} is on {}{}"
                fail(message, x, index, kind, where, code="device-mismatch", fixes=((index, ".cpu()"),))


def require_cpu(x: Any, remedy: str) -> None:
    own = property_of(x, "device")
    if own is None or proved(own == "cpu"):
        return
    for premise, where in _machines():
        kind = _kind_on(premise, x)
        if kind not in ("cpu", None):
            message = "needs a tensor on the CPU, but {} is on {}{}"
            fail(message, x, kind, where, code="device-mismatch", fixes=((x, remedy),))

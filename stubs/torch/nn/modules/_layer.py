"""What the layers that have weights share."""

from collections.abc import Sequence
from typing import Any

from _rules.reshaping import require_whole
from tenon import DType, are_ints, passed_on, proved, tensor, variable, with_properties

from torch._devices import kind_of
from torch._gradients import unplaced
from torch._modes import IS_SCRIPT, MODES

from .module import Module


def new_weight(shape: Sequence[int], dtype: DType, device: Any) -> Any:
    if not are_ints(shape):
        require_whole(*shape)
    weight = tensor(shape, MODES.dtype if proved(dtype is None) else dtype)
    if not IS_SCRIPT:
        return variable(weight)
    kind = MODES.device if proved(device is None) else kind_of(device)
    return variable(weight, device=kind, requires_grad=True, is_contiguous=True, is_parameter=True)


def new_buffer(shape: Sequence[int], dtype: DType, device: Any) -> Any:
    """Until unknown code gets hold of its layer, it `is_in_sight`."""
    buffer = tensor(shape, MODES.dtype if proved(dtype is None) else dtype)
    kind = MODES.device if proved(device is None) else kind_of(device)
    return with_properties(variable(buffer, device=kind, is_in_sight=IS_SCRIPT), requires_grad=False)


def resized_weight(weight: Any, shape: Sequence[int]) -> Any:
    """What a lazy layer makes of its weight."""
    return passed_on(unplaced(tensor(shape, weight.dtype)), weight, "state")


class Weighted(Module):
    weight: Any
    bias: Any

    def reset_parameters(self) -> None:
        pass

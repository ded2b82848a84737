"""Whether there is one of Apple's GPUs is not known."""

from torch._devices import HAS_MPS
from torch._inert import some_bool


def is_available() -> bool:
    return HAS_MPS


is_built = some_bool

"""The settings of cuDNN."""

from torch._inert import some_bool
from torch._runtime import _Mode

is_available = some_bool

flags = _Mode

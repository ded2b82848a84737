"""Whether there is one of Apple's GPUs is not known."""

from torch._inert import some_bool

is_available = some_bool
is_built = some_bool

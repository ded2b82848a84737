"""The settings of cuDNN."""

from torch._inert import some_bool
from torch.autograd.grad_mode import _Mode

is_available = some_bool

flags = _Mode

"""The choice of CUDA kernels."""

from torch._inert import some_bool
from torch._runtime import _Mode

is_built = some_bool

sdp_kernel = _Mode

"""Whether there is a GPU is not known, and devices are not tracked."""

from torch import BoolTensor, ByteTensor, DoubleTensor, FloatTensor, HalfTensor, IntTensor, LongTensor
from torch._inert import never, nothing, some_bool, some_int
from torch._runtime import _Mode

from . import amp

is_available = some_bool
is_initialized = some_bool
is_bf16_supported = some_bool

current_device = some_int
device_count = some_int
memory_allocated = some_int
max_memory_allocated = some_int

empty_cache = nothing
manual_seed = nothing
manual_seed_all = nothing
reset_peak_memory_stats = nothing
set_device = nothing
synchronize = nothing

is_current_stream_capturing = never

device = _Mode
stream = _Mode

"""Whether there is a GPU is not known, but it is the same throughout a run."""

from tenon import dtype_named, fresh

from torch._creation import TensorType
from torch._devices import HAS_CUDA
from torch._inert import never, nothing, some_bool, some_int
from torch._runtime import _Mode

from . import amp

BoolTensor = TensorType(dtype_named("bool"), "cuda")
ByteTensor = TensorType(dtype_named("uint8"), "cuda")
IntTensor = TensorType(dtype_named("int32"), "cuda")
LongTensor = TensorType(dtype_named("int64"), "cuda")
HalfTensor = TensorType(dtype_named("float16"), "cuda")
FloatTensor = TensorType(dtype_named("float32"), "cuda")
DoubleTensor = TensorType(dtype_named("float64"), "cuda")


def is_available() -> bool:
    return HAS_CUDA


def device_count() -> int:
    return fresh("gpus", 1) if HAS_CUDA else 0


is_initialized = some_bool
is_bf16_supported = some_bool

current_device = some_int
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

"""What surrounds the operators: seeds, compilation, files and facts about dtypes."""

from typing import Any

from tenon import (
    DType,
    Shape,
    as_shape,
    dtype_kind,
    dtype_name,
    is_unknown,
    torch_result_type,
    unknown,
    unknown_of,
)

from ._modes import MODES, SOME_FLOAT
from ._promotion import real_of

pi = 3.141592653589793
e = 2.718281828459045
inf = float("inf")
nan = float("nan")
newaxis = None


class memory_format:
    """Asking for one makes the layout unknown."""


contiguous_format = memory_format()
preserve_format = memory_format()
channels_last = memory_format()
channels_last_3d = memory_format()

_BITS = {
    "bool": 8, "uint8": 8, "int8": 8, "uint16": 16, "int16": 16, "float16": 16, "bfloat16": 16, "uint32": 32,
    "int32": 32, "float32": 32, "complex32": 32, "uint64": 64, "int64": 64, "float64": 64, "complex64": 64,
    "complex128": 128,
}  # fmt: skip


def item_size(dtype: DType) -> int:
    name = dtype_name(dtype)
    return unknown_of(int) if name is None else _BITS[name] // 8


def Size(sizes: Any = ()) -> Shape:
    return as_shape(sizes)


class finfo:
    def __init__(self, type: DType = None) -> None:
        self.bits = 8 * item_size(real_of(MODES.dtype if type is None else type))
        self.dtype = unknown_of(str)
        self.eps = unknown_of(float)
        self.max = unknown_of(float)
        self.min = unknown_of(float)
        self.tiny = unknown_of(float)
        self.smallest_normal = unknown_of(float)
        self.resolution = unknown_of(float)


class iinfo:
    def __init__(self, type: DType) -> None:
        name = dtype_name(type)
        self.bits = 8 * item_size(type)
        self.dtype = unknown_of(str)
        self.min = unknown_of(int) if name is None else 0 if name.startswith("u") else -(2 ** (self.bits - 1))
        self.max = unknown_of(int) if name is None else self.min + 2**self.bits - 1


class _Mode:
    """A context manager and decorator that leaves shapes alone."""

    def __init__(self, *_settings: Any, **_: Any) -> None:
        pass

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: Any) -> None:
        pass

    def __call__(self, function: Any) -> Any:
        return function


def compile(model: Any = None, **_: Any) -> Any:
    return model if is_unknown(model) or model is not None else _Mode()


def manual_seed(seed: Any) -> "Generator":
    return Generator()


def seed() -> int:
    return unknown_of(int)


initial_seed = seed
get_num_threads = seed


def is_autocast_enabled(*_: Any) -> bool:
    return unknown_of(bool)


is_inference_mode_enabled = is_autocast_enabled


def load(f: Any, *_settings: Any, **_: Any) -> Any:
    return unknown("reads it from a file at run time")


def save(obj: Any, f: Any, *_settings: Any, **_: Any) -> None:
    """Known to leave `obj` as it is, which an unknown call is not."""


def get_default_dtype() -> DType:
    return MODES.dtype


def set_default_dtype(d: DType) -> None:
    MODES.switch("dtype", d if dtype_kind(d) == "float" else SOME_FLOAT)


def set_default_tensor_type(t: Any) -> None:
    is_known = not is_unknown(t) and hasattr(t, "dtype")
    set_default_dtype(t.dtype if is_known else SOME_FLOAT)
    MODES.switch("device", t._kind_ if is_known else None)


class Generator:
    def __init__(self, device: Any = None) -> None:
        pass

    def manual_seed(self, seed: Any) -> "Generator":
        return self


class dtype:
    """The class of dtypes, for `isinstance`."""


def sym_float(a: Any) -> float:
    return float(a)


def sym_int(a: Any) -> int:
    return int(a)


sym_min = min
sym_max = max


def result_type(tensor1: Any, tensor2: Any) -> DType:
    return torch_result_type(tensor1, tensor2)


def promote_types(type1: DType, type2: DType) -> DType:
    return torch_result_type(type1, type2)


def _assert(condition: Any, message: Any = None) -> None:
    assert condition, message


_check = _assert

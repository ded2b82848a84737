"""Compiling, devices and settings, which leave shapes alone."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from tenon import Shape, as_shape, fresh, prod, proved, repeated, unknown, unknown_of

from ._dtypes import StandIn, to_dtype
from ._mapping import Axis
from ._operands import is_array, make
from ._pytree import Leaf, as_arrays, as_leaf, map_leaves

_local_devices = fresh("devices", 1)
_all_devices = fresh("devices", 1)


def unchanged(value: Any, *_: Any, **__: Any) -> Any:
    return value


def decorator(fun: Any = None, *_: Any, **__: Any) -> Any:
    """One that gives its function back, be it used with settings or without."""
    return decorator if proved(fun is None) else fun


def nothing(*_: Any, **__: Any) -> None:
    pass


def reader(*_: Any, **__: Any) -> Any:
    """A function whose result is not followed, and which changes none of the pytrees that it is given."""
    return unknown()


def shard_map(f: Any = None, *_: Any, **__: Any) -> Any:
    return shard_map if proved(f is None) else lambda *_, **__: unknown("works on shards whose sizes are not known")


class Context(nullcontext):  # type: ignore[type-arg]
    """A setting that holds inside a `with` statement, or inside a function that it decorates."""

    def __init__(self, *_: Any, **__: Any) -> None:
        super().__init__()

    def __call__(self, fun: Any) -> Any:
        return fun


class ShapeDtypeStruct(Leaf, StandIn):
    def __init__(self, shape: Any, dtype: Any, **_: Any) -> None:
        self.shape: Shape = as_shape(shape)
        self.dtype = to_dtype(dtype)

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    def __jax_array__(self) -> Any:
        return make(self.shape, self.dtype)


def _concrete(tree: Any) -> Any:
    def leaf(value: Any) -> Any:
        return value.__jax_array__() if isinstance(value, ShapeDtypeStruct) else as_leaf(value)

    return map_leaves(leaf, tree, opaque=unchanged)


def abstract(tree: Any) -> Any:
    return map_leaves(lambda x: ShapeDtypeStruct(x.shape, x.dtype) if is_array(x) else x, tree)


def eval_shape(fun: Any, *args: Any, **kwargs: Any) -> Any:
    return abstract(as_arrays(fun(*[_concrete(arg) for arg in args], **_concrete(kwargs))))


def pure_callback(callback: Any, result_shape_dtypes: Any, *_: Any, **options: Any) -> Any:
    return _concrete(result_shape_dtypes)


def device_put(x: Any, *_: Any, **__: Any) -> Any:
    return as_arrays(x)


def device_get(x: Any) -> Any:
    return map_leaves(lambda leaf: leaf.__array__() if proved(hasattr(leaf, "at")) else leaf, x, opaque=unchanged)


def device_put_replicated(x: Any, devices: Any) -> Any:
    return Axis(len(devices)).stacked(x)


def _counter(usual: int) -> Callable[..., int]:
    return lambda backend=None: usual if backend is None else fresh("devices", 1)


device_count = _counter(_all_devices)
local_device_count = _counter(_local_devices)


def devices(backend: Any = None) -> list[Any]:
    return repeated(device_count(backend), lambda _: unknown())


def local_devices(process_index: Any = None, backend: Any = None, host_id: Any = None) -> list[Any]:
    return repeated(local_device_count(backend), lambda _: unknown())


def process_count(backend: Any = None) -> int:
    return fresh("processes", 1)


def process_index(backend: Any = None) -> int:
    return fresh()


def default_backend() -> str:
    return unknown_of(str)

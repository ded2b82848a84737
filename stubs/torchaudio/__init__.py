"""torchaudio: loading, resampling and features."""

from typing import Any

from _rules.inert import inert
from tenon import dtype_named, fresh, proved, tensor


def load(
    uri: Any,
    frame_offset: Any = 0,
    num_frames: Any = -1,
    normalize: Any = True,
    channels_first: bool = True,
    *_: Any,
    **__: Any,
) -> tuple[Any, int]:
    shape = fresh("channels", 1), fresh("samples")
    dtype = dtype_named("float32" if proved(normalize) else None)
    return tensor(shape if channels_first else shape[::-1], dtype), fresh("rate", 1)


save = inert

"""The older home of mixed precision."""

from typing import Any

from torch import amp

GradScaler = amp.GradScaler
custom_fwd = amp.custom_fwd
custom_bwd = amp.custom_bwd


def autocast(enabled: Any = True, *_: Any, **__: Any) -> amp.autocast:
    return amp.autocast(enabled=enabled)
